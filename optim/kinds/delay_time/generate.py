"""A family of invented delay-time instances."""

import numpy as np

from optim.kinds.kind import Generator

_MOST_THRESHOLD = 60


def _invent(size: int, rng: np.random.Generator) -> dict[str, object]:
    """Stage lengths follow the longest interval, and costs are such that inspecting usually pays."""

    def stage(shapes: tuple[float, float], shares: tuple[float, float]) -> dict[str, object]:
        shape, scale = rng.uniform(*shapes), size * rng.uniform(*shares)
        return {"dist": "weibull", "shape": round(shape, 2), "scale": round(scale, 2)}

    minor = rng.uniform(300, 900)
    severe = minor * rng.uniform(1.8, 3.5)
    return {
        "units": {"time": "days", "cost": "EUR"},
        "stages": {
            "normal": stage((1.0, 2.5), (0.2, 1.0)),
            "minor": stage((1.5, 3.5), (0.8, 2.0)),
            "severe": stage((1.5, 3.5), (0.2, 0.6)),
        },
        "costs": {
            "inspection": round(minor * rng.uniform(0.015, 0.08)),
            "minor": round(minor),
            "severe": round(severe),
            "failure": round(severe * rng.uniform(3, 8)),
        },
        "bounds": {"interval": [1, size], "threshold": [1, min(max(size // 3, 2), _MOST_THRESHOLD)]},
    }


GENERATOR = Generator(_invent, "intervals to choose from", default_size=120, largest_size=3650)
