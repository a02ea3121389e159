"""A fit in words."""

from collections.abc import Mapping

from formulations.reliability.fitting.life_estimate import Interval
from optim.answers.summary import UNBOUNDED, KeyFigure, Summary, TextTable
from optim.answers.wording import counted, number
from optim.api.fitting.results import GroupedFits, LifeFit, Source, WearFit, instance_keys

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
_METHODS = {"likelihood-ratio": "likelihood ratio", "wald": "normal approximation", "random-drift": "widened"}
_MOST_WARNINGS = 20


def summarise_fit(fit: LifeFit | WearFit | GroupedFits[LifeFit] | GroupedFits[WearFit]) -> Summary:
    if isinstance(fit, GroupedFits):
        return _groups(fit)
    return _life(fit) if isinstance(fit, LifeFit) else _wear(fit)


def key_figures(fit: LifeFit | WearFit) -> list[KeyFigure]:
    def figure(label: str, value: float, key: str, unit: str = "") -> KeyFigure:
        return KeyFigure(label, number(value), unit, f"95% interval: {_range(fit.intervals[key])}")

    if isinstance(fit, WearFit):
        return [figure("Drift", fit.drift, "drift"), figure("Volatility", fit.volatility, "volatility")]
    unit = fit.source.unit
    return [figure("B10 life", fit.b10, "b10", unit), figure("Mean life", fit.mean_life, "mean_life", unit)]


def _life(fit: LifeFit) -> Summary:
    unit, dist = fit.source.unit, fit.lifetime.dist
    values = {name: getattr(fit.lifetime, name) for name in fit.lifetime.parameters}
    tables = [_estimates(values | {"b10": fit.b10, "mean_life": fit.mean_life}, fit.intervals, fit.interval_method)]
    if fit.ranking:
        rows = [
            [_pasted(instance_keys(rival.life)), _score(rival.log_likelihood), _score(rival.aicc)]
            for rival in fit.ranking
        ]
        tables.append(TextTable("Ranked by AICc, lowest first", ["Life", "Log-likelihood", "AICc"], rows))
    headline = (
        f"{dist.capitalize()} life: a tenth fail by {_with_unit(fit.b10, unit)}, "
        f"and the mean life is {_with_unit(fit.mean_life, unit)}."
    )
    facts = [
        f"For an instance: life: {_pasted(fit.life)}",
        *_ageing(fit),
        f"From {fit.failed:,} failed and {fit.censored:,} censored; log-likelihood {number(fit.log_likelihood, 7)}.",
        _how_read(fit.source),
    ]
    return Summary(headline, facts, tables, fit.warnings)


def _ageing(fit: LifeFit) -> list[str]:
    """For the Weibull and the gamma, the failure rate rises with age if the shape is above 1."""
    if "shape" not in fit.intervals:
        return []
    low, high = fit.intervals["shape"]
    if low is not None and low > 1:
        return ["The failure rate rises with age, so replacing before failure can pay."]
    if high is not None and high < 1:
        return ["The failure rate falls with age, so replacing before failure does not pay."]
    return ["The records do not show that the failure rate rises with age: the shape could be 1."]


def _wear(fit: WearFit) -> Summary:
    values = {"drift": fit.drift, "volatility": fit.volatility}
    per = fit.source.unit.removesuffix("s") or "unit of time"
    facts = [
        f"For an instance, beside the limit: {_pasted(values)}",
        f"From {counted(fit.increments, 'increment')} on {counted(len(fit.assets), 'path')}.",
        _how_read(fit.source),
    ]
    headline = f"Wear drifts by {number(fit.drift)} per {per}, with a volatility of {number(fit.volatility)}."
    return Summary(headline, facts, [_estimates(values, fit.intervals, fit.interval_method)], fit.warnings)


def _group_row(fit: LifeFit | WearFit) -> list[str]:
    if isinstance(fit, LifeFit):
        counts = [f"{fit.failed:,}", f"{fit.censored:,}"]
        return [_pasted(fit.life), number(fit.b10), _range(fit.intervals["b10"]), *counts]
    drift, volatility = ([number(getattr(fit, key)), _range(fit.intervals[key])] for key in ("drift", "volatility"))
    return [*drift, *volatility, f"{fit.increments:,}"]


def _groups(fits: GroupedFits[LifeFit] | GroupedFits[WearFit]) -> Summary:
    if fits.source.layout == "readings":
        what, columns = "Wear", ["Drift", "95% interval", "Volatility", "95% interval", "Increments"]
    else:
        what, columns = "Lives", ["Life", "B10 life", "95% interval", "Failed", "Censored"]
    rows = [[name, *_group_row(fits[name])] for name in fits]
    warnings = list(fits.warnings[:_MOST_WARNINGS])
    if len(fits.warnings) > _MOST_WARNINGS:
        warnings.append(f"There are {len(fits.warnings) - _MOST_WARNINGS:,} more warnings, which --json gives.")
    refused = f"; {len(fits.refused):,} could not be fitted" if fits.refused else ""
    unit = f", with time in {fits.source.unit}" if fits.source.unit else ""
    headline = f"{what} fitted for {counted(len(fits), 'group')} by {fits.by}{unit}{refused}."
    return Summary(headline, [_how_read(fits.source)], [TextTable("", [fits.by, *columns], rows)], warnings)


def _estimates(values: Mapping[str, float], intervals: Mapping[str, Interval], method: str) -> TextTable:
    labels = {"b10": "B10 life", "mean_life": "mean life"}
    rows = [[labels.get(name, name), number(value), _range(intervals[name])] for name, value in values.items()]
    return TextTable("", ["", "Estimate", f"95% interval ({_METHODS.get(method, method)})"], rows)


def _range(interval: Interval) -> str:
    low, high = interval
    if low is None:
        return UNBOUNDED if high is None else f"up to {number(high, 4)}"
    digits = 4 if high is None or number(low, 3) != number(high, 3) else 6
    return f"{number(low, digits)} or more" if high is None else f"{number(low, digits)} to {number(high, digits)}"


def _pasted(keys: Mapping[str, object]) -> str:
    pairs = [f"{key}: {value if isinstance(value, str) else format(value, '.6g')}" for key, value in keys.items()]
    return "{" + ", ".join(pairs) + "}"


def _score(value: float | None) -> str:
    return "–" if value is None else f"{value:,.2f}"


def _with_unit(value: float, unit: str) -> str:
    return f"{number(value, 4)} {unit}".rstrip()


def _how_read(source: Source) -> str:
    roles = ", ".join(f"{role} = {header!r}" for role, header in source.columns.items())
    return f"Read as {_LAYOUTS[source.layout]}, with the columns {roles}."
