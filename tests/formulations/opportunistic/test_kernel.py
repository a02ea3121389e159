"""The compiled loop against plain rules, and its samplers against their distributions."""

import numpy as np
import pytest
from scipy import stats

import optim
from formulations.opportunistic import kernel, variates
from formulations.opportunistic.inspection import inspect
from formulations.opportunistic.simulator import Tally, wear_model
from formulations.opportunistic.thresholds import WearRule


def random_machine(rng, size):
    components = [
        {
            "name": f"c{i}",
            "drift": rng.uniform(1, 3),
            "volatility": rng.uniform(0.5, 3),
            "limit": rng.uniform(50, 100),
            **{key: rng.uniform(1, 9) for key in ("preventive_cost", "corrective_cost", "removal_time", "repair_time")},
            "removes": [f"c{j}" for j in range(size) if rng.random() < 1.2 / size],  # cycles included
        }
        for i in range(size)
    ]
    return optim.Opportunistic(components=components, costs={"inspection": 1, "setup": 5, "downtime": 2, "failed": 0})


@pytest.mark.parametrize("any_stop", [False, True])
@pytest.mark.parametrize("size", [1, 6, 14])
def test_the_kernel_acts_and_pays_as_the_plain_inspection_does(size, any_stop):
    rng = np.random.default_rng(size)
    machine, steps = random_machine(rng, size).machine, 300  # more steps than a byte can count
    rule = WearRule(6.0, 0.85 * machine.limit, 0.5 * machine.limit, any_stop)
    normals = rng.standard_normal((steps, size, kernel.LANES), np.float32)
    exponentials = rng.standard_exponential(normals.shape, np.float32)
    gap, tally = np.ones((size, kernel.LANES), np.float32), Tally.empty(steps, size)
    sums = (tally.counts, tally.stops, tally.failed_intervals)
    model = wear_model(machine, rule)
    kernel.advance(gap, model, machine.removal_links, any_stop, normals, exponentials, np.uint64(1), *sums)

    for lane in (0, 9, 63):
        wear, spent, actions = np.zeros(size), 0.0, []
        for step in range(steps):
            after = wear + machine.drift * 6 + machine.volatility * 6**0.5 * normals[step, :, lane]
            exponent = 2 * (machine.limit - wear) * (machine.limit - after) / (machine.volatility**2 * 6)
            stop = inspect(machine, rule, after, failed=exponentials[step, :, lane] >= exponent)
            spent += sum(stop.costs.values())
            actions.append(stop.actions)
            wear = np.where(np.array(stop.actions) == "none", after, 0)
        for action, counts in tally.replacements().items():
            assert counts[:, lane].tolist() == (np.array(actions) == action).sum(axis=0).tolist()
        assert sum(tally.cost_rates(machine, 6.0).values())[lane] == pytest.approx(spent / steps / 6)
        assert machine.limit * (1 - gap[:, lane]) == pytest.approx(wear, abs=1e-3)


def failure_times(gap, mean, spread, batches):
    """When those of many lone components that fail within one interval do so, as shares of it."""
    rng, model, times = np.random.default_rng(0), np.float32([[mean], [spread], [0], [0]]), []
    for batch in range(batches):
        tally, shape = Tally.empty(1, 1), (1, 1, kernel.LANES)
        noise = rng.standard_normal(shape, np.float32), rng.standard_exponential(shape, np.float32)
        gaps, links = np.full(shape[1:], gap, np.float32), np.empty((0, 2), np.uint32)
        sums = tally.counts, tally.stops, tally.failed_intervals
        kernel.advance(gaps, model, links, False, *noise, np.uint64(batch * kernel.LANES * 977), *sums)
        times.extend(1 - tally.failed_intervals[tally.stops > 0])
    return np.array(times)


@pytest.mark.parametrize("mean", [0.02, 0.5])
def test_failure_times_are_the_first_passage_of_the_wear(mean):
    times, shape = failure_times(0.2, mean, 0.25, 1500), (0.2 / 0.25) ** 2
    passage = stats.invgauss(0.2 / mean / shape, scale=shape)
    assert stats.binomtest(len(times), 1500 * kernel.LANES, passage.cdf(1)).pvalue > 0.001
    assert stats.kstest(passage.cdf(times) / passage.cdf(1), "uniform").pvalue > 0.001


def test_steady_wear_fails_where_the_straight_line_crosses():
    assert failure_times(0.1, 0.4, 0, 1) == pytest.approx([0.25] * kernel.LANES)


def test_the_bits_are_xoshiro128_plus_plus():
    def rotated(x, by):
        return (x << by | x >> (32 - by)) % 2**32

    seeds = np.random.default_rng(0).integers(2**32, size=(4, variates.GENERATORS), dtype=np.uint32)
    s, expected = seeds[:, 5].tolist(), []
    for _ in range(20):
        expected.append((rotated((s[0] + s[3]) % 2**32, 7) + s[0]) % 2**32)
        shifted = (s[1] << 9) % 2**32
        s[2] ^= s[0]
        s[3] ^= s[1]
        s[1] ^= s[2]
        s[0] ^= s[3]
        s[2], s[3] = s[2] ^ shifted, rotated(s[3], 11)
    assert [bits for rows in (7, 13) for bits in variates.random_bits(seeds, rows)[:, 5].tolist()] == expected


def test_the_series_match_the_maths_library_to_single_precision():
    bits = np.random.default_rng(1).integers(2**32, size=200_000, dtype=np.uint32)
    bits[:3] = 0, 1, 2**32 - 1
    exponentials = -np.log(((bits >> 1) + 0.5) / 2**31)
    ours, normals = np.empty((2, len(bits)), np.float32)
    variates.to_exponentials(bits, ours)
    assert np.allclose(ours, exponentials, rtol=1e-6, atol=2e-7)
    angles, radii = bits[100_000:].view(np.int32) * np.pi / 2**32, np.sqrt(2 * exponentials[:100_000])
    variates.to_normals(bits, normals)
    assert np.allclose(normals[100_003:], (radii * np.sin(angles))[3:], atol=2e-5)
    assert np.allclose(abs(normals[3:100_000]), (radii * np.cos(angles))[3:], atol=2e-5)
    assert stats.kstest(normals, "norm").pvalue > 0.001
    assert abs(np.corrcoef(normals.reshape(2, -1))[0, 1]) < 0.01
