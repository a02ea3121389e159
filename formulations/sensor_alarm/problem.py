"""The `sensor-alarm` kind."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from formulations.core.fields import Name, NonNegative, Probability
from formulations.core.model import Model
from formulations.core.space import Integer, Point, Space
from formulations.problem import Baseline, Decision, Estimates, Problem, Score, SearchObjective, read_plan
from formulations.sensor_alarm.blocks import Split, split_record
from formulations.sensor_alarm.columns import MAX_SENSORS, read_columns
from formulations.sensor_alarm.lead import Lead, lead_length
from formulations.sensor_alarm.readings import Readings, join
from formulations.sensor_alarm.validation import Validation, doubts, validate
from optim.reading.tables import Grids

STEPS = 1000
THRESHOLDS = np.arange(STEPS + 1) / STEPS


class AlarmCosts(Model):
    false_alarm: NonNegative = Field(description="The cost of each normal reading that raises an alarm.")
    missed: NonNegative = Field(description="The cost of each faulty reading that raises none.")

    @property
    def scale(self) -> float:
        return self.false_alarm + self.missed or 1.0


class AlarmPlan(Model):
    threshold: Probability


class Curves(NamedTuple):
    """Over all thresholds. `search_cost` is what the solver minimises; the rest are of the report blocks."""

    thresholds: NDArray[np.float64]
    search_cost: NDArray[np.float64]
    cost: NDArray[np.float64]
    precision: NDArray[np.float64]
    recall: NDArray[np.float64]


class Timeline(NamedTuple):
    """Every reading in order of time, with its probability if it is in a report block, and otherwise NaN."""

    times: NDArray[Any]
    positive: NDArray[np.bool_]
    probabilities: NDArray[np.float64]


class SensorAlarm(Problem):
    """The probability of a fault, predicted from sensor readings, at which an alarm costs least."""

    estimated: ClassVar[bool] = True

    kind: Literal["sensor-alarm"] = "sensor-alarm"
    readings: Grids = Field(description="A table of readings, or a list of tables to join on time.")
    time: Name = Field(description="The column of times: dates, or plain numbers.")
    label: Name = Field(description="The column that is 1 during a fault and 0 otherwise.")
    features: Annotated[tuple[Name, ...], Field(min_length=1, max_length=MAX_SENSORS)] | None = Field(
        None, description="The sensors' columns; by default, every other column of numbers."
    )
    lead: Lead = Field(0.0, description="A reading is positive this long before a fault too, as in '6 hours'.")
    costs: AlarmCosts

    @model_validator(mode="after")
    def _can_be_validated(self) -> Self:
        self.split  # noqa: B018
        return self

    @cached_property
    def record(self) -> Readings:
        columns = read_columns(self.readings, self.time, self.label, self.features)
        return join(columns, lead_length(self.lead, columns.label.times, columns.dated, self.units.time))

    @cached_property
    def split(self) -> Split:
        return split_record(self.record)

    @cached_property
    def validation(self) -> Validation:
        return validate(self.record, self.split.blocks)

    @property
    def default_solver(self) -> str:
        return "exhaustive"

    def content(self) -> dict[str, Any]:
        return {"kind": self.kind, "readings": self.record.digest(), "costs": self.costs.model_dump()}

    def prepare(self) -> None:
        self.validation  # noqa: B018

    def read_decision(self, decision: Mapping[str, Any]) -> Decision:
        return read_plan(AlarmPlan, decision).model_dump()

    def space(self) -> Space:
        return Space([Integer("step", 0, STEPS)])

    def decode(self, point: Point) -> Decision:
        return {"threshold": float(self._preferred[int(point["step"])])}

    @cached_property
    def _preferred(self) -> NDArray[np.float64]:
        """Of the steps that raise the same alarms in the search, the nearest to the best for true probabilities."""
        ideal = round(round(STEPS * self.costs.false_alarm / self.costs.scale, 6))
        search = self.validation.search
        quiet = -search.confusion(THRESHOLDS).alarms
        steps = np.clip(ideal, quiet.searchsorted(quiet), quiet.searchsorted(quiet, "right") - 1)
        steps[quiet == quiet[0]] = 0  # alarming on every reading is "always"
        if search.positive.any():
            steps[quiet == 0] = STEPS  # and on none, faults included, is "never"
        return THRESHOLDS[steps]

    def search_objective(self, seed: int) -> SearchObjective:
        def objective(decisions: Sequence[Decision], effort: float, stream: int) -> Estimates:
            thresholds = np.array([decision["threshold"] for decision in decisions])
            return Estimates(self._search_cost(thresholds), np.zeros(len(decisions)))

        return objective

    def _search_cost(self, thresholds: NDArray[np.float64]) -> NDArray[np.float64]:
        scale = self.costs.scale
        confusion = self.validation.search.confusion(thresholds)
        shares = confusion.cost(self.costs.false_alarm / scale, self.costs.missed / scale)
        # Rounded, so that thresholds which tie do so in any unit of cost.
        return scale * np.array([float(f"{share:.11g}") for share in shares])

    def brief_score(self, decision: Decision, seed: int = 0) -> Score:
        report, threshold, costs = self.validation.report, decision["threshold"], self.costs.model_dump()
        std_error = report.std_error(threshold, **costs)
        if self.split.still_correlated:  # blocks that are not independent may all be right by the same luck
            std_error = max(std_error, report.chance_error(threshold, **costs))
        return Score(float(report.confusion(threshold).cost(**costs)), std_error)

    def score(self, decision: Decision, seed: int = 0, effort: float = 1.0) -> Score:
        brief, record = self.brief_score(decision), self.record
        confusion = self.validation.report.confusion(decision["threshold"])
        importance = zip(record.sensors, self.validation.importance.tolist(), strict=True)
        details = {
            "confusion_matrix": confusion._asdict(),
            "precision": confusion.precision,
            "recall": confusion.recall,
            "accuracy": confusion.accuracy,
            "feature_importance": dict(sorted(importance, key=lambda item: -item[1])),
            "readings": len(record),
            "gap": self.split.gap,
            "blocks": [
                {
                    "set": "search" if block.searched else "report",
                    "first": record.moment(block.rows[0]),
                    "last": record.moment(block.rows[-1]),
                    "readings": len(block.rows),
                    "positives": block.positives,
                }
                for block in self.split.blocks
            ],
        }
        warnings = [*doubts(record, self.split), *record.notes]
        if confusion.accuracy == 1:
            warnings.insert(0, "No reading of the report blocks was misjudged; the true cost may still be above 0.")
        return Score(brief.objective, brief.std_error, details, warnings=warnings)

    def baseline(self) -> Baseline:
        both = Baseline("never alarming", {"threshold": 1.0}), Baseline("always alarming", {"threshold": 0.0})
        return min(both, key=lambda baseline: self.brief_score(baseline.decision or {}).objective)

    def remarks(self, decision: Decision) -> list[str]:
        baseline = self.baseline()
        if self.brief_score(decision).objective < self.brief_score(baseline.decision or {}).objective:
            return []
        return [f"At these costs the forest does no better than {baseline.name} on times that it has not seen."]

    def curves(self) -> Curves:
        confusion = self.validation.report.confusion(THRESHOLDS)
        cost = confusion.cost(**self.costs.model_dump())
        return Curves(THRESHOLDS.copy(), self._search_cost(THRESHOLDS), cost, confusion.precision, confusion.recall)

    def timeline(self) -> Timeline:
        record, report = self.record, self.validation.report
        probabilities = np.full(len(record), np.nan)
        probabilities[report.rows] = report.probabilities
        times = (record.times * 1e3).round().astype("datetime64[ms]") if record.dated else record.times.copy()
        return Timeline(times, record.positive.copy(), probabilities)
