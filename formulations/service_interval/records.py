"""A level's failure flow, estimated from the failures seen over many service periods."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, field_validator, model_validator
from scipy import special

from formulations.core.errors import InputError, quote, suggest
from formulations.core.fields import NonNegative, Positive, as_text
from formulations.core.model import Model
from formulations.core.tables import Table
from formulations.numerics.arrays import Floats
from formulations.reliability.lifetimes import Lifetime
from formulations.service_interval.results import Evidence
from formulations.service_interval.wear_curve import fit_wear_curve

MAX_FAILURES = 200_000
FAILURES_A_BIN = 10
ENOUGH_FAILURES = 30
_MOST_BINS = 20
_SIGNIFICANCE = 0.01
_CAUSES = ("sudden", "wear")


class Failure(Model):
    usage: NonNegative = Field(description="The usage since the last service.")
    cause: Literal["sudden", "wear"]

    @field_validator("cause", mode="before")
    @classmethod
    def _known_cause(cls, value: Any) -> str:
        cause = as_text(value).strip().lower()
        if cause not in _CAUSES:
            raise InputError(f"unknown cause {quote(value)}; {suggest(cause, _CAUSES)}")
        return cause


class Histogram(NamedTuple):
    edges: Floats
    failures: Floats
    fitted: Floats  # the failures that the wear curve expects in each bin


class Records(Model):
    table: Annotated[Table[Failure], Field(max_length=MAX_FAILURES)] = Field(description="One row a failure.")
    periods: Positive = Field(description="How many service periods were watched, with or without failures.")
    interval: Positive = Field(description="The length of each of those periods.")
    dist: Literal["weibull", "gamma", "lognormal", "normal"] = Field(
        "weibull", description="The lifetime whose hazard is the wear curve. Weibull's is a power law."
    )

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        for row, failure in enumerate(self.table):
            if failure.usage > self.interval:
                cause = f"{failure.usage:.10g} is later than the observed interval of {self.interval:.10g}"
                raise InputError(f"{cause}; count usage from the last service, not from new", ("table", row, "usage"))
            if failure.usage == 0 and failure.cause == "wear":
                raise InputError("is 0, but wear takes some usage; was this failure sudden?", ("table", row, "usage"))
        self.wear  # noqa: B018 (a fit that fails is bad input, and is reported now)
        return self

    @property
    def wear_usages(self) -> Floats:
        return np.sort([failure.usage for failure in self.table if failure.cause == "wear"])

    @cached_property
    def sudden_failures(self) -> int:
        return sum(failure.cause == "sudden" for failure in self.table)

    @property
    def sudden_rate(self) -> float:
        return self.sudden_failures / (self.periods * self.interval)

    @cached_property
    def wear(self) -> Lifetime | None:
        usages = self.wear_usages
        return fit_wear_curve(usages, self.periods, self.interval, self.dist) if len(usages) else None

    def histogram(self) -> Histogram:
        """Equal bins, joined until each holds at least 10 wear failures. Fewer than that in all make one bin."""
        shares = self.wear_usages / self.interval
        bins = min(max(len(shares) // FAILURES_A_BIN, 1), _MOST_BINS)
        # A usage on an edge belongs to the bin below, in whatever unit it was rounded.
        so_far = np.searchsorted(shares, np.arange(bins + 1) / bins * (1 + 1e-12), side="right")
        kept = [0]
        for edge in range(1, bins):
            if min(so_far[edge] - so_far[kept[-1]], len(shares) - so_far[edge]) >= FAILURES_A_BIN:
                kept.append(edge)
        kept.append(bins)
        edges = self.interval * (np.array(kept) / bins)
        expected = self.periods * self.wear.cumulative_hazard(edges) if self.wear else np.zeros_like(edges)
        return Histogram(edges, np.diff(so_far[kept]), np.diff(expected))

    def evidence(self) -> Evidence:
        """The estimates, and the paper's histogram beside the curve."""
        histogram = edges, failures, fitted = self.histogram()
        exposure = self.periods * np.diff(edges)
        bins = zip(edges[:-1], edges[1:], failures, failures / exposure, fitted / exposure, strict=True)
        return {
            "sudden_failures": self.sudden_failures,
            "wear_failures": len(self.table) - self.sudden_failures,
            "sudden_rate": self.sudden_rate,
            "wear": self.wear.model_dump(exclude_none=True) if self.wear else None,
            "histogram": [
                {"from": start, "to": end, "failures": count, "flow": flow, "fitted_flow": fitted_flow}
                for start, end, count, flow, fitted_flow in bins
            ],
            "fit_p_value": _fit_p_value(histogram),
        }

    def warnings(self, planned_interval: float) -> list[str]:
        """Reasons not to trust a plan that rests on these records, each the end of a sentence about the level."""
        warnings, usages = [], self.wear_usages
        if not len(usages):
            warnings.append("the records hold no wear failures, so it is taken not to wear.")
        elif len(usages) < ENOUGH_FAILURES:
            warnings.append(
                f"the records hold too few wear failures to trust the wear curve: {len(usages)}, "
                f"where {ENOUGH_FAILURES} or more are needed."
            )
        elif (p_value := _fit_p_value(self.histogram())) is not None and p_value < _SIGNIFICANCE:
            warnings.append(
                f"the wear curve fits the histogram badly (chi-square p = {p_value:.2g}). "
                "Try another `dist` under `records`, or look for two kinds of failure among the rows."
            )
        elif _steady_flow_p_value(usages / self.interval) > 0.05:
            warnings.append(
                "the records do not show that wear failures grow with usage, so its service may gain nothing."
            )
        if len(usages) and planned_interval > self.interval * (1 + 1e-9):
            warnings.append(
                f"the interval of {planned_interval:.6g} lies beyond the observed {self.interval:.6g}, "
                "where the wear curve is an extrapolation."
            )
        return warnings


def _fit_p_value(histogram: Histogram) -> float | None:
    """Pearson's test, which needs more bins than the curve's two parameters."""
    _, failures, fitted = histogram
    if len(failures) <= 2:
        return None
    return float(special.chdtrc(len(failures) - 2, ((failures - fitted) ** 2 / np.maximum(fitted, 1e-200)).sum()))


def _steady_flow_p_value(shares: Floats) -> float:
    """Against a rising flow. Under a steady one, −2·Σ ln(usage/interval) is chi-square with 2n degrees of freedom."""
    return float(special.chdtr(2 * len(shares), -2 * math.fsum(np.log(shares))))
