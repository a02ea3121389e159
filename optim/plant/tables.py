"""The tables of a plant's answer."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence

from formulations.core.errors import listed
from formulations.reliability.hazard_shapes import hazard_peak
from optim.answers.summary import MOST_ROWS, NEVER, InWords, LongTable, TextTable
from optim.answers.wording import counted, number
from optim.api.fitting.results import LifeFit
from optim.planning.workshop import FleetJob, hours_of
from optim.plant.changes import ChangedJob
from optim.plant.outcome import Outcome
from optim.plant.parts import PartPlan
from optim.writing.csv_writing import csv_text

NEXT_WEEKS = 4
_QUARTER = 13
_RENEWALS_WIDTH, _ASSETS_WIDTH = 52, 32
_NOTHING = InWords("–")
_MODELS = {"weibull": "Weibull", "weibull-3": "shifted Weibull"}
_PAYS = {
    "surely": "surely pays",
    "at a shared visit": "pays at a shared visit",
    "not surely": "may not pay",
    "no": "does not pay",
}


def life_in_words(fit: LifeFit) -> str:
    return f"{_ageing(fit)}; 10% fail by {number(fit.b10, 3)}, half by {number(float(fit.lifetime.ppf(0.5)), 3)}"


def _ageing(fit: LifeFit) -> str:
    if fit.model == "mixture":
        return "two populations"
    if shift := fit.life.get("shift"):
        return f"none fail before {number(shift, 3)}"
    low, high = fit.intervals.get("shape", (None, None))
    if fit.model == "exponential" or low == high == 1:
        return "fails at random"
    if "shape" in fit.intervals and (low or 0) <= 1 <= (high or 1):
        return "no clear wear"
    return "fails young" if hazard_peak(fit.lifetime) == 0 else "wears out"


def parts_table(outcome: Outcome) -> TextTable:
    parts, unit = outcome.parts.values(), outcome.source.unit
    columns = {
        "Part": [part.name for part in parts],
        "Life": [life_in_words(part.fit) if part.fit else "not known" for part in parts],
        "Model": list(map(_model, parts)),
    }
    if outcome.has_costs:
        level = next((f"{100 * part.fit.confidence:g}% range" for part in parts if part.fit), "Range")
        columns["Due age"] = [_age(part.due_age) if part.planned else _NOTHING for part in parts]
        columns |= {level: list(map(_range, parts)), "Prevention": list(map(_prevention, parts))}
    else:
        columns["Failures"] = [number(part.failures) for part in parts]
        columns["Installed"] = [number(part.installed) for part in parts]
    return _table(f"Parts, with ages in {unit}" if unit else "Parts", columns)


def costs_to_fill_in(outcome: Outcome) -> TextTable:
    columns = ["part", "preventive_cost", "failure_cost", "hours"]
    header, *lines = (
        csv_text(columns, [[name, None, None, None] for name in outcome.parts]).lstrip("\ufeff").splitlines()
    )
    title = "Save this as costs.csv and fill it in; max_age, repair, dist and shape may be added"
    return TextTable(title, [header], [[line] for line in lines])


def next_weeks(outcome: Outcome) -> TextTable:
    """The first weeks that have jobs."""
    by_date: dict[datetime.date, list[FleetJob]] = defaultdict(list)
    for job in outcome.jobs:
        if job.date not in by_date and len(by_date) == NEXT_WEEKS:
            break
        by_date[job.date].append(job)
    columns = {
        "Date": list(map(str, by_date)),
        "Jobs": [number(len(jobs)) for jobs in by_date.values()],
        "Hours": [number(hours_of(jobs)) for jobs in by_date.values()],
        "Renew": list(map(_renewals, by_date.values())),
        "On": [_within([*dict.fromkeys(job.asset for job in jobs)], _ASSETS_WIDTH) for jobs in by_date.values()],
    }
    if set(columns["Hours"]) == {"0"}:
        del columns["Hours"]
    return _table("The next jobs", columns)


def spares_table(outcome: Outcome) -> TextTable:
    horizon, demands = len(outcome.dates), [spares["cumulated"] for spares in outcome.spares.values()]
    columns = {"Part": list(outcome.spares)}
    for weeks in sorted({min(weeks, horizon) for weeks in (NEXT_WEEKS, _QUARTER, horizon)}):
        columns[f"For {counted(weeks, 'week')}"] = [number(demand["level"][weeks - 1]) for demand in demands]
    columns["Planned jobs"] = [number(demand["planned"][-1]) for demand in demands]
    columns["Expected failures"] = [
        InWords("mended")
        if part.repair == "minimal"
        else number(demand["failures"][-1], 3)
        if part.priced_life
        else _NOTHING
        for part, demand in zip(map(outcome.parts.__getitem__, outcome.spares), demands, strict=True)
    ]
    return _table("Spares that suffice with a chance of 95%, the fits' uncertainty included", columns)


def changed_jobs(title: str, jobs: Sequence[ChangedJob], most: int = MOST_ROWS) -> TextTable:
    rows = [
        [job.asset, job.part, str(job.was or _NOTHING), str(job.now or _NOTHING), job.change] for job in jobs[:most]
    ]
    return LongTable(title, ["Asset", "Part", "Was", "Now", "Change"], rows, len(jobs))


def _model(part: PartPlan) -> str:
    if part.fit is None:
        return _NOTHING
    name = _MODELS.get(part.fit.model, part.fit.model)
    return f"{name}, rejected" if part.fit.verdict.rejected else name


def _age(age: float | None) -> str:
    return NEVER if age is None else number(age, 3)


def _range(part: PartPlan) -> str:
    if part.due_age_range is None or part.due_age_range[0] == part.due_age_range[1]:
        return "max_age" if part.costs and part.due_age and part.due_age == part.costs.max_age else _NOTHING
    return " to ".join(map(_age, part.due_age_range))


def _prevention(part: PartPlan) -> str:
    if part.prevention_pays is None or part.fit is None:
        return "by max_age alone" if part.planned else "not planned"
    if part.prevention_pays == "surely" and part.fit.verdict.rejected:
        return "pays, if the fit holds"
    return _PAYS[part.prevention_pays]


def _renewals(jobs: Sequence[FleetJob]) -> str:
    counts = sorted(Counter(job.part for job in jobs).items(), key=lambda item: (-item[1], item[0]))
    return _within([f"{count:,} × {part}" for part, count in counts], _RENEWALS_WIDTH)


def _within(words: Sequence[str], width: int) -> str:
    """As many as fit in so many characters, but at least one."""
    lines = (listed(words, most) for most in range(min(len(words), width // 3), 1, -1))
    return next((line for line in lines if len(line) <= width), listed(words, 1))


def _table(title: str, columns: dict[str, list[str]]) -> TextTable:
    return TextTable(title, list(columns), list(zip(*columns.values(), strict=True)))
