"""A family of invented repair-cycle instances."""

import numpy as np

from optim.kinds.kind import Generator

_SHORTEST_LIFE = 10_000


def _invent(size: int, rng: np.random.Generator) -> dict[str, object]:
    """Lives spread evenly on a log scale over a ratio of 10 to 200; longer-lived parts tend to cost more."""
    lives = _SHORTEST_LIFE * (10 * 20 ** rng.random()) ** rng.random(size)
    costs = 1500 * (lives / _SHORTEST_LIFE) ** 0.6 * rng.lognormal(0, 0.6, size)
    return {
        "units": {"time": "km", "cost": "EUR"},
        "stop_cost": round(float(np.median(costs) * rng.uniform(0.2, 2))),
        "parts": [
            {"name": f"part {row + 1}", "cost": round(cost), "life": round(life / 100) * 100}
            for row, (cost, life) in enumerate(zip(costs.tolist(), lives.tolist(), strict=True))
        ],
    }


GENERATOR = Generator(_invent, "parts", default_size=20, largest_size=100_000)
