"""A fit in words."""

from collections.abc import Mapping

from formulations.reliability.compound_lifetimes import Mixture, ShiftedWeibull
from formulations.reliability.evidence import CONFIDENCE
from formulations.reliability.fitting.doubts import MODEL_NAMES, Voice
from formulations.reliability.fitting.estimate import Interval
from formulations.reliability.fitting.mixture_estimate import outlasts_records
from optim.answers.summary import UNBOUNDED, KeyFigure, Summary, TextTable
from optim.answers.wording import counted, number, percent
from optim.api.fitting.results import GroupedFits, LifeFit, Source, WearFit

_LAYOUTS = {
    "ages": "ages",
    "installations": "installations and removals",
    "log": "a log of events",
    "lists": "two lists of ages",
    "inspections": "counts of units inspected and found failed",
    "cycles": "a row for each cycle",
    "cumulative": "ages that run on within each asset",
    "readings": "readings",
}
_METHODS = {
    "likelihood-ratio": "likelihood ratio",
    "wald": "normal approximation",
    "random-drift": "widened",
    "lower-bound": "one-sided",
}
_MOST_WARNINGS = 20


def summarise_fit(fit: LifeFit | WearFit | GroupedFits[LifeFit] | GroupedFits[WearFit]) -> Summary:
    if isinstance(fit, GroupedFits):
        return _groups(fit)
    return _life(fit) if isinstance(fit, LifeFit) else _wear(fit)


def key_figures(fit: LifeFit | WearFit) -> list[KeyFigure]:
    def figure(label: str, value: float, key: str, unit: str = "") -> KeyFigure:
        return KeyFigure(label, number(value), unit, f"{interval_name(fit)}: {_range(fit.intervals[key])}")

    if isinstance(fit, WearFit):
        return [figure("Drift", fit.drift, "drift"), figure("Volatility", fit.volatility, "volatility")]
    unit = fit.source.unit
    return [figure("B10 life", fit.b10, "b10", unit), figure("Mean life", fit.mean_life, "mean_life", unit)]


def interval_name(fit: LifeFit | WearFit) -> str:
    return f"{100 * (fit.confidence if isinstance(fit, LifeFit) else CONFIDENCE):g}% interval"


def _life(fit: LifeFit) -> Summary:
    values = fit.lifetime.named_parameters() | {"b10": fit.b10, "mean_life": fit.mean_life}
    tables = [_estimates(values, fit)]
    if fit.ranking:
        rows = [
            [_pasted(rival.life.to_dict()), _score(rival.log_likelihood), _score(rival.aicc)] for rival in fit.ranking
        ]
        tables.append(TextTable("Ranked by AICc, lowest first", ["Life", "Log-likelihood", "AICc"], rows))
    facts = [
        f"For an instance: life: {_pasted(fit.life)}",
        *(["That life goes with `repair: minimal`."] if fit.observations.minimal_repair else []),
        *(Voice(unit=fit.source.unit).reliability(point, fit.confidence, not fit.failed) for point in fit.at),
        *_ageing(fit),
        f"From {fit.failed:,} failed and {fit.censored:,} censored; log-likelihood {number(fit.log_likelihood, 7)}.",
        *_tested(fit),
        how_read(fit.source),
    ]
    return Summary(_headline(fit), facts, tables, fit.warnings)


def _headline(fit: LifeFit) -> str:
    name, b10, mean = MODEL_NAMES.get(fit.model, fit.model), fit.b10, fit.mean_life
    subject = name[0].upper() + name[1:] + ("" if fit.model == "mixture" else " life")
    subject += ", which the records reject" if fit.verdict.rejected else ""
    by, lasts = (_with_unit(age, fit.source.unit) for age in (b10, mean))
    if not fit.failed:
        return f"{subject}, a lower bound: at most a tenth fail by {by}, and the mean life is at least {lasts}."
    if fit.observations.minimal_repair:
        return f"{subject}, with minimal repair: a tenth have a first failure by {by}, which takes {lasts} on average."
    if isinstance(fit.lifetime, Mixture) and outlasts_records(fit.lifetime):
        return f"{subject}: {percent(fit.lifetime.of[0].weight)} of units fail, and the others outlast the records."
    return f"{subject}: a tenth fail by {by}, and the mean life is {lasts}."


def _ageing(fit: LifeFit) -> list[str]:
    """For the Weibull and the gamma, the failure rate rises with age if the shape is above 1."""
    low, high = fit.intervals.get("shape", (1.0, 1.0))
    if low == high is not None or _in_doubt(fit):
        return []
    if isinstance(fit.lifetime, ShiftedWeibull):
        return [f"By the fit, nothing fails before {_with_unit(fit.lifetime.shift, fit.source.unit)}."]
    if low is not None and low > 1:
        return ["The failure rate rises with age, so replacing before failure can pay."]
    if high is not None and high < 1:
        return ["The failure rate falls with age, so replacing before failure does not pay."]
    return ["The records do not show that the failure rate rises with age: the shape could be 1."]


def _in_doubt(fit: LifeFit) -> bool:
    return fit.verdict.rejected or (fit.trend is not None and fit.trend.direction != "steady")


def _tested(fit: LifeFit) -> list[str]:
    if _in_doubt(fit) or not fit.failed:
        return []
    if fit.verdict.outcome == "untested":
        return ["The records are too few, or too coarse, to test whether this distribution suits them."]
    steady = ", and no trend" if fit.trend else ""
    return [f"Tests find no misfit that matters{steady}."]


def _wear(fit: WearFit) -> Summary:
    values = {"drift": fit.drift, "volatility": fit.volatility}
    per = fit.source.unit.removesuffix("s") or "unit of time"
    facts = [
        f"For an instance, beside the limit: {_pasted(values)}",
        f"From {counted(fit.increments, 'increment')} on {counted(len(fit.assets), 'path')}.",
        how_read(fit.source),
    ]
    headline = f"Wear drifts by {number(fit.drift)} per {per}, with a volatility of {number(fit.volatility)}."
    return Summary(headline, facts, [_estimates(values, fit)], fit.warnings)


def _group_row(fit: LifeFit | WearFit) -> list[str]:
    if isinstance(fit, LifeFit):
        at = [f"{number(point.reliability, 4)} ({_range((point.low, point.high))})" for point in fit.at]
        counts = [f"{fit.failed:,}", f"{fit.censored:,}", fit.verdict.outcome]
        return [_pasted(fit.life), number(fit.b10), _range(fit.intervals["b10"]), *at, *counts]
    drift, volatility = ([number(getattr(fit, key)), _range(fit.intervals[key])] for key in ("drift", "volatility"))
    return [*drift, *volatility, f"{fit.increments:,}"]


def _groups(fits: GroupedFits[LifeFit] | GroupedFits[WearFit]) -> Summary:
    first = fits[next(iter(fits))]
    interval = interval_name(first)
    if isinstance(first, WearFit):
        what, columns = "Wear", ["Drift", interval, "Volatility", interval, "Increments"]
    else:
        at = [f"Reliability at {number(point.age, 8)}" for point in first.at]
        what, columns = "Lives", ["Life", "B10 life", interval, *at, "Failed", "Censored", "Test of fit"]
    rows = [[name, *_group_row(fits[name])] for name in fits]
    warnings = list(fits.warnings[:_MOST_WARNINGS])
    if len(fits.warnings) > _MOST_WARNINGS:
        warnings.append(f"There are {len(fits.warnings) - _MOST_WARNINGS:,} more warnings, which --json gives.")
    refused = f"; {len(fits.refused):,} could not be fitted" if fits.refused else ""
    unit = f", with time in {fits.source.unit}" if fits.source.unit else ""
    headline = f"{what} fitted for {counted(len(fits), 'group')} by {fits.by}{unit}{refused}."
    return Summary(headline, [how_read(fits.source)], [TextTable("", [fits.by, *columns], rows)], warnings)


def _estimates(values: Mapping[str, float], fit: LifeFit | WearFit) -> TextTable:
    rows = [
        [name.replace("b10", "B10 life").replace("_", " "), number(value), _range(fit.intervals[name])]
        for name, value in values.items()
    ]
    method = _METHODS.get(fit.interval_method, fit.interval_method)
    return TextTable("", ["", "Estimate", f"{interval_name(fit)} ({method})"], rows)


def _range(interval: Interval) -> str:
    low, high = interval
    if low is None:
        return UNBOUNDED if high is None else f"up to {number(high, 4)}"
    if low == high:
        return f"exactly {number(low)}"
    digits = 4 if high is None or number(low, 3) != number(high, 3) else 6
    return f"{number(low, digits)} or more" if high is None else f"{number(low, digits)} to {number(high, digits)}"


def _pasted(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {_pasted(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_pasted, value))}]"
    return value if isinstance(value, str) else format(value, ".6g")


def _score(value: float | None) -> str:
    return "–" if value is None else f"{value:,.2f}"


def _with_unit(value: float, unit: str) -> str:
    return f"{number(value, 4)} {unit}".rstrip()


def how_read(source: Source) -> str:
    roles = ", ".join(f"{role} = {header!r}" for role, header in source.columns.items())
    return f"Read as {_LAYOUTS[source.layout]}, with the columns {roles}."
