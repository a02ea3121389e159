"""How components fall in and out of step, which steady wear remembers for very many inspections.

A steady component is replaced at every k-th inspection, and rarely slips. Whether two of them share their stops then
depends on how the run began. Each function takes the wear models of several rules, as rule × row × component.
"""

import numpy as np

from formulations.numerics.arrays import Floats, Mask, Singles
from formulations.opportunistic.kernel import MEAN, OPPORTUNISTIC_GAP, PREVENTIVE_GAP, SPREAD
from formulations.opportunistic.machine import Machine
from formulations.opportunistic.noise import NoiseBlock

LARGEST_SINGLE = 1e15  # whose square still fits in single precision
_SURE = 7  # standard deviations: once in 10^12 inspections
_STEADY_SCATTER, _LONGEST_STEADY_LIFE = 0.5, 64  # both in inspections


def coupled(machine: Machine, models: Singles, any_stop: bool) -> Mask:
    """The components whose replacements depend on others. One that qualifies at every inspection depends on none."""
    others = len(machine.names) > 1 if any_stop else machine.comes_off.sum(axis=0) > 1
    early = models[:, OPPORTUNISTIC_GAP] > models[:, PREVENTIVE_GAP]
    return early & others & ~_qualifies_each_time(machine, models, any_stop, _SURE)


def may_remember(machine: Machine, models: Singles, any_stop: bool) -> Mask:
    """The coupled components whose lives scatter by too little of an interval to lose their place soon."""
    life = 1 / np.maximum(models[:, MEAN].astype(float), 1e-30)
    steady = (models[:, SPREAD] * life**1.5 < _STEADY_SCATTER) & (life < _LONGEST_STEADY_LIFE)
    return steady & coupled(machine, models, any_stop)


def out_of_step(machine: Machine, models: Singles, any_stop: bool, noise: NoiseBlock) -> Singles:
    """Gaps to the limit at a random moment of a long life, as if no component heeded another.

    Wiener wear that is reset at a level is in the end uniform up to that level less an exponential of mean σ²/2μ. The
    uniform part spans a whole number of intervals' wear, so that each inspection of a cycle is as likely to come next.
    """
    usually = _qualifies_each_time(machine, models, any_stop, 0)
    level = np.clip(1 - np.where(usually, models[:, OPPORTUNISTIC_GAP], models[:, PREVENTIVE_GAP]), 0, 1)
    mean = np.maximum(models[:, MEAN].astype(float), 1e-30)
    span = np.where(level > 0, (np.floor(level / mean) + 1) * mean, 0)
    slack = np.where(level > 0, machine.volatility**2 / (2 * machine.drift * machine.limit), 0)
    gaps = 1 - level[..., None] + span[..., None] * noise.start_phase + slack[..., None] * noise.start_slack
    return np.minimum(gaps, LARGEST_SINGLE).astype(np.float32)


def chance_of_any(chances: Floats, members: Mask) -> Floats:
    """That any of some independent events happens: `chances` is event × lane, and `members` is set × event."""
    return -np.expm1(members @ np.log(np.maximum(1 - chances, 1e-300)))


def _qualifies_each_time(machine: Machine, models: Singles, any_stop: bool, deviations: float) -> Mask:
    due = models[:, MEAN] - deviations * models[:, SPREAD] > 1 - models[:, PREVENTIVE_GAP]
    return due @ (np.ones((len(machine.names), 1), bool) if any_stop else machine.comes_off)
