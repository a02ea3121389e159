"""Make the invented log of the example `pump-station`, and the fleet that `optim plan` makes of it."""

import datetime
from pathlib import Path

import numpy as np

import optim

FOLDER = Path(__file__).parent
BEGAN, ENDED = datetime.date(2021, 1, 4), datetime.date(2026, 12, 31)
# The true Weibull shape and scale in days, the age at which the crew has been renewing it, and how many pumps have it.
PARTS = {
    "seal": (3.0, 330, 365, 12),
    "bearing": (2.6, 560, 730, 12),
    "coupling": (3.2, 520, None, 9),
    "sensor": (0.9, 900, None, 12),
    "oil": (4.0, 5000, 170, 12),
}
HEADING = """\
# What `optim plan` makes of pump-station-log.csv and pump-station-costs.csv, with the options below. All is invented.
# --start 2027-01-04 --weeks 13 --hours-per-week 16 --visit-cost 150
"""


def events(rng: np.random.Generator) -> list[tuple[datetime.date, str, str, str]]:
    rows = []
    for part, (shape, scale, habit, pumps) in PARTS.items():
        for pump in range(1, pumps + 1):
            day, event = BEGAN + datetime.timedelta(days=14 * pump), "installed"
            while day <= ENDED:
                rows.append((day, f"P{pump:02}", part, event))
                life, planned = scale * rng.weibull(shape), habit - rng.integers(15) if habit else np.inf
                day += datetime.timedelta(days=int(np.ceil(min(life, planned))))
                event = "failure" if life < planned else "preventive"
    return sorted(rows)


def main() -> None:
    log, instance = FOLDER / "pump-station-log.csv", FOLDER / "pump-station.yaml"
    lines = [",".join(map(str, row)) for row in events(np.random.default_rng(4))]
    log.write_text("\n".join(["date,asset,part,event", *lines, ""]), encoding="utf-8")
    costs = FOLDER / "pump-station-costs.csv"
    optim.plan(log, costs, start="2027-01-04", weeks=13, hours_per_week=16, visit_cost=150).save_instance(instance)
    about = (
        "name: pump-station\ndescription: Twelve pumps, with the log that `optim plan` starts from (invented data)\n"
    )
    keys = [line for line in instance.read_text("utf-8").splitlines(True) if not line.startswith(("name", "descr"))]
    instance.write_text("".join([HEADING, keys[0], about, *keys[1:]]), encoding="utf-8")


if __name__ == "__main__":
    main()
