"""The simulator's inner loop, for 64 independent replications ("lanes") at once.

It is shaped for vector instructions. One branch-free loop over lanes advances the wear, in single precision, and leaves
a byte of flags for each lane. Everything after that is logic on those bytes, eight lanes to a 64-bit word, and
counting; costs are applied to the counts afterwards. Only failures, which are rare, are handled one at a time.
tests/formulations/opportunistic/test_kernel.py has the plain version.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formulations.numerics.arrays import Floats, Singles
from formulations.numerics.compiled import kernel

LANES = 64
_WORDS = LANES // 8
# Rows of `wear_model`, in units of each component's limit: the mean and spread of an interval's wear, and the gaps
# to the limit below which the component is replaced.
MEAN, SPREAD, PREVENTIVE_GAP, OPPORTUNISTIC_GAP = range(4)
# Rows of `counts`. DUE is failed or past the preventive level.
DUE, REPLACED, REMOVED, FAILED = range(4)
_LOWEST_BITS = np.uint64(0x0101010101010101)
_STEPS_A_BYTE_COUNTS = 255
_ONE, _TWO = np.uint64(1), np.uint64(2)


@kernel
def _two_uniforms(key: np.uint64, event: int) -> tuple[float, float]:
    """The SplitMix64 stream at any position, so that a failure's random numbers do not depend on earlier failures."""
    bits = key + np.uint64(event) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return (np.uint32(bits >> np.uint64(32)) + 0.5) * 2.0**-32, (np.uint32(bits) + 0.5) * 2.0**-32


@kernel
def _cosine(x: float) -> float:
    """Within 1e-8 up to π/2, at a fraction of the maths library's cost."""
    q = x * x
    tail = 1 / 40320 + q * (-1 / 3628800 + q * (1 / 479001600))
    return 1 + q * (-1 / 2 + q * (1 / 24 + q * (-1 / 720 + q * tail)))


@kernel
def _share_spent_failed(start_gap: float, end_gap: float, reach: float, key: np.uint64, event: int) -> float:
    """(ΔT − s)/ΔT for the first passage s of a Brownian bridge that crossed, since ab ≤ reach = E·spread²/2.

    s/(ΔT − s) is inverse Gaussian with mean a/|b| and shape a²/spread². This is the Michael-Schucany-Haas sampler,
    written for the reciprocal so that b = 0 and a spread of 0 need no care. Its squared normal is 2E′cos²θ, where E′,
    what the crossing left of the exponential E, is a fresh exponential because those have no memory.
    """
    a, b = max(start_gap, 1e-30), abs(end_gap)
    angle, choice = _two_uniforms(key, event)
    half = 2 * _cosine(angle * (math.pi / 2)) ** 2 * max(reach - max(a * end_gap, 0.0), 0.0) / a
    root = b + half + math.sqrt(half * (half + 2 * b))
    other = choice * (root + b) > root
    over, under = (b * b if other else root), (a * root if other else a)
    return over / (over + under)


@kernel
def _pass_on_removals(off: NDArray[np.uint64], links: NDArray[np.uint32]) -> None:
    for link in range(len(links)):
        first, then = links[link, 0], links[link, 1]
        for word in range(_WORDS):
            off[then, word] |= off[first, word]


@kernel
def advance(
    gap: Singles,
    wear_model: Singles,
    links: NDArray[np.uint32],
    any_stop: bool,
    normals: Singles,
    exponentials: Singles,
    key: np.uint64,
    counts: Floats,
    stops: Floats,
    failed_intervals: Floats,
) -> None:
    """Run one inspection for each row of noise, updating `gap` (component × lane) and adding to the last three."""
    steps, components = normals.shape[0], normals.shape[1]
    start = np.empty((components, LANES), np.float32)
    flag_bytes, replaced_bytes = np.zeros((components, LANES), np.uint8), np.zeros((components, LANES), np.uint8)
    flags, replaced = flag_bytes.view(np.uint64), replaced_bytes.view(np.uint64)
    off, stopped = np.zeros((components, _WORDS), np.uint64), np.zeros(_WORDS, np.uint64)
    tally, stop_tally = np.zeros((3, components, _WORDS), np.uint64), np.zeros(_WORDS, np.uint64)
    longest_failed, failures = np.zeros(LANES), np.empty(components * LANES + 1, np.uint32)
    new: Any = np.float32(1)

    for step in range(steps):
        for i in range(components):
            mean, spread = wear_model[MEAN, i], wear_model[SPREAD, i]
            preventive, opportunistic = wear_model[PREVENTIVE_GAP, i], wear_model[OPPORTUNISTIC_GAP, i]
            half_variance = np.float32(0.5) * spread * spread
            for lane in range(LANES):
                kept = gap[i, lane]
                a = new if replaced_bytes[i, lane] else kept
                b = a - mean - spread * normals[step, i, lane]
                # A bridge crosses with probability exp(−2ab/spread²), and surely if b ≤ 0.
                crossed = a * b <= half_variance * exponentials[step, i, lane]
                start[i, lane], gap[i, lane] = a, b
                flag_bytes[i, lane] = 5 if crossed else 1 if b < preventive else 2 if b < opportunistic else 0

        # List the words that hold a failure without branching, since which they are cannot be predicted.
        found = np.uint64(0)
        stopped[:] = 0
        for i in range(components):
            for word in range(_WORDS):
                failures[found] = i * _WORDS + word
                found += np.uint64((flags[i, word] >> _TWO) & _LOWEST_BITS != 0)
            for word in range(_WORDS):
                off[i, word] = replaced[i, word] = due = flags[i, word] & _LOWEST_BITS
                stopped[word] |= due
                tally[DUE, i, word] += due
        for index in range(found):
            i, word = failures[index] // _WORDS, failures[index] % _WORDS
            remaining = (flags[i, word] >> _TWO) & _LOWEST_BITS
            while remaining:
                below = (remaining - _ONE) & ~remaining & _LOWEST_BITS
                lane = word * 8 + int((below * _LOWEST_BITS) >> np.uint64(56))  # the lowest flagged byte
                remaining &= remaining - _ONE
                event = (step * components + i) * LANES + lane
                reach = 0.5 * wear_model[SPREAD, i] ** 2 * exponentials[step, i, lane]
                share = _share_spent_failed(start[i, lane], gap[i, lane], reach, key, event)
                failed_intervals[lane] += max(share - longest_failed[lane], 0.0)
                longest_failed[lane] = max(share, longest_failed[lane])
                counts[FAILED, i, lane] += 1
        if found:
            longest_failed[:] = 0

        if any_stop:
            for i in range(components):
                for word in range(_WORDS):
                    off[i, word] = replaced[i, word] = replaced[i, word] | (flags[i, word] >> _ONE) & stopped[word]
        _pass_on_removals(off, links)
        for i in range(components):
            for word in range(_WORDS):
                replaced[i, word] |= (flags[i, word] >> _ONE) & off[i, word]
                tally[REPLACED, i, word] += replaced[i, word]
                tally[REMOVED, i, word] += off[i, word]
        for word in range(_WORDS):
            stop_tally[word] += stopped[word]

        if (step + 1) % _STEPS_A_BYTE_COUNTS == 0 or step + 1 == steps:
            tally_bytes, stop_bytes = tally.view(np.uint8), stop_tally.view(np.uint8)
            for row in range(3):
                for i in range(components):
                    for lane in range(LANES):
                        counts[row, i, lane] += tally_bytes[row, i, lane]
            for lane in range(LANES):
                stops[lane] += stop_bytes[lane]
            tally[:], stop_tally[:] = 0, 0

    for i in range(components):
        for lane in range(LANES):
            if replaced_bytes[i, lane]:
                gap[i, lane] = new
