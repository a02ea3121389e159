"""Writes the invented readings of the `oil-alarm` example: `python instances/make_oil_alarm.py`.

A transformer is read once an hour. Its oil expands with heat, so the gauge's level alone says little. Now and then a
leak starts and drains oil until the low-oil contact closes; some hours later the tank is mended and topped up.
"""

import datetime
import itertools
import math
import random
from collections.abc import Iterator
from pathlib import Path

SEED = 1
HOURS, LIVE_HOURS = 2400, 96
START = datetime.datetime(2025, 1, 1)
COLUMNS = ("time", "load", "ambient", "oil_temperature", "oil_level", "low_oil")
FULL, LOW = 60.0, 48.0


def readings() -> Iterator[list[str]]:
    rng = random.Random(SEED)
    weather = demand = leak = 0.0
    oil, temperature, hours_low = FULL, 45.0, 0
    for hour in itertools.count():
        day = math.sin(2 * math.pi * (hour - 9) / 24)
        weather, demand = 0.9 * weather + rng.gauss(0, 1), 0.8 * demand + rng.gauss(0, 6)
        ambient, load = 22 + 5 * day + weather, max(60 + 20 * day + demand, 5)
        if not leak and rng.random() < 1 / 70:
            leak = rng.uniform(0.5, 1.2)
        oil -= leak
        hours_low += oil < LOW
        if hours_low > 3 and rng.random() < 0.4:
            oil, leak, hours_low = FULL + rng.gauss(0, 1), 0.0, 0
        temperature += 0.4 * (ambient + 0.0055 * load**2 + 0.3 * (FULL - oil) - temperature)
        level = oil + 0.4 * (temperature - 45) + rng.gauss(0, 1.2)
        values = (f"{value:.1f}" for value in (load, ambient, temperature + rng.gauss(0, 0.5), level))
        yield [f"{START + datetime.timedelta(hours=hour):%Y-%m-%d %H:%M}", *values, str(int(oil < LOW))]


def files() -> dict[str, str]:
    """The labelled history, and the days that follow it, without labels, for `optim watch`."""
    rows = list(itertools.islice(readings(), HOURS + LIVE_HOURS))
    tables = {"readings": [COLUMNS, *rows[:HOURS]], "live": [row[:-1] for row in (COLUMNS, *rows[HOURS:])]}
    return {f"oil-alarm-{name}.csv": "".join(",".join(row) + "\n" for row in table) for name, table in tables.items()}


if __name__ == "__main__":
    for name, text in files().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8", newline="\n")
