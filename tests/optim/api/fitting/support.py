import math

import optim


def read(records, **options):
    """The failures, the ages of the censored, and the warnings. The exponential fits whatever has a failure."""
    fit = optim.fit_life(records, "exponential", **options)
    seen = fit.observations
    rows = [
        (low, up) for low, up, count in zip(seen.lower, seen.upper, seen.count, strict=True) for _ in range(int(count))
    ]
    failures = sorted((round(low, 6), round(up, 6)) for low, up in rows if up < math.inf)
    running = sorted(round(low, 6) for low, up in rows if up == math.inf)
    return [low if low == up else (low, up) for low, up in failures], running, " ".join(fit.warnings)
