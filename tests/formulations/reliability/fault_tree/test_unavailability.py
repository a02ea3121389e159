"""Periodic tests against a Markov chain stepped by matrix exponentials."""

import numpy as np
import pytest
from scipy.linalg import expm

from formulations.reliability.fault_tree import unavailability


def stepped(rate, in_test, repair, interval, first, broken, duration, works, coverage, bad, time):
    """The states: at work, failed, under repair, and being tested while sound and while failed."""
    rates = np.zeros((5, 5))
    rates[0, 1], rates[2, 0], rates[2, 1], rates[3, 4] = rate, repair * (1 - bad), repair * bad, in_test
    rates -= np.diag(rates.sum(axis=1))
    start, end = np.eye(5), np.eye(5)
    start[:2] = [0, 0, 0, 1 - broken, broken], [0, 0, 0, 0, 1]
    end[3:] = [1, 0, 0, 0, 0], [0, 1 - coverage, coverage, 0, 0]
    state, now = expm(rates * first)[0], first
    while now < time:
        state = state @ start @ expm(rates * min(duration, time - now))
        if time <= now + duration:
            break
        state = state @ end @ expm(rates * (min(interval, time - now) - duration))
        now += interval
    return 1 - state[0] - works * state[3]


@pytest.mark.parametrize("time", [1005, 1060])
@pytest.mark.parametrize("works", [0, 1])
@pytest.mark.parametrize("repair", [0.002, 0.05])
def test_the_full_periodic_test(time, works, repair):
    values = (0.002, 0.01, repair, 120, 40, 0.03, 10, works, 0.9, 0.05, time)
    found = unavailability.tested(*values)
    assert found.occurs == pytest.approx(stepped(*values), rel=1e-10)
    assert found.occurs + found.absent == pytest.approx(1)


def test_a_trillion_tests_settle_like_a_thousand():
    many, few = (unavailability.tested_and_repaired(0.01, 0.5, 4, 0, 4 * count + 1) for count in (10**12, 1000))
    assert many == pytest.approx(few, rel=1e-9)
