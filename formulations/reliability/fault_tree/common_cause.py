"""Common-cause groups: how a member's probability Q divides among the subsets of the group that fail together."""

import math
from collections.abc import Sequence
from typing import Literal

CommonCauseModel = Literal["beta-factor", "MGL", "alpha-factor", "phi-factor"]


def first_level(model: CommonCauseModel, members: int) -> int:
    """The size of subset that a model's first factor is about."""
    return {"beta-factor": members, "MGL": 2}.get(model, 1)


def subset_shares(model: CommonCauseModel, members: int, factors: Sequence[float]) -> dict[int, float]:
    """Qₖ/Q for each size k: the probability that one given subset of k fails by one cause, as a share of Q.

    `factors` run from the first level up, and may stop short of the whole group.
    """
    if model == "beta-factor":
        return {1: 1 - factors[0], members: factors[0]}
    if model == "phi-factor":
        return dict(enumerate(factors, 1))
    if model == "MGL":
        by_size = [math.prod(factors[:size]) * (1 - further) for size, further in enumerate([*factors, 0.0])]
    else:
        weighted = [size * alpha for size, alpha in enumerate(factors, 1)]
        by_size = [weight / math.fsum(weighted) for weight in weighted]
    return {size: share / math.comb(members - 1, size - 1) for size, share in enumerate(by_size, 1)}
