"""The `sensor-alarm` kind."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, PlainValidator, model_validator

from formulations.core.fields import Name, NonNegative, Probability
from formulations.core.model import Model
from formulations.core.readers import reader
from formulations.core.space import Integer, Point, Space
from formulations.core.tables import Grids
from formulations.numerics.arrays import Floats, Mask
from formulations.problem import Baseline, Estimates, Problem, Score, SearchObjective, read_plan
from formulations.sensor_alarm.blocks import Split, split_record
from formulations.sensor_alarm.readings import MAX_SENSORS, Readings
from formulations.sensor_alarm.results import AlarmDecision, AlarmDetails
from formulations.sensor_alarm.validation import Validation, caveats, validate

STEPS = 1000
THRESHOLDS = np.arange(STEPS + 1) / STEPS
_WITHOUT_FOREST = {"never alarming": 1.0, "always alarming": 0.0}


class SensorReader(Protocol):
    def read_lead(self, value: object, /) -> float | str: ...

    def read_log(
        self, tables: Grids, time: str, label: str, features: Sequence[str] | None, lead: float | str, unit: str, /
    ) -> Readings: ...


def _reader() -> SensorReader:
    return reader("sensors")


Lead = Annotated[
    float | str, PlainValidator(lambda value: _reader().read_lead(value), json_schema_input_type=float | str)
]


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

    thresholds: Floats
    search_cost: Floats
    cost: Floats
    precision: Floats
    recall: Floats


class Timeline(NamedTuple):
    """Every reading in order of time, with its probability if it is in a report block, and otherwise NaN."""

    times: Floats | NDArray[np.datetime64]
    positive: Mask
    probabilities: Floats


class SensorAlarm(Problem[AlarmDecision, AlarmDetails]):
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
        return _reader().read_log(self.readings, self.time, self.label, self.features, self.lead, self.units.time)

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

    def read_decision(self, decision: Mapping[str, Any]) -> AlarmDecision:
        return {"threshold": read_plan(AlarmPlan, decision).threshold}

    def space(self) -> Space:
        return Space([Integer("step", 0, STEPS)])

    def decode(self, point: Point) -> AlarmDecision:
        return {"threshold": float(self._preferred[int(point["step"])])}

    @cached_property
    def _preferred(self) -> Floats:
        """Of the steps that raise the same alarms in the search, the nearest to the best for true probabilities."""
        ideal = round(round(STEPS * self.costs.false_alarm / self.costs.scale, 6))
        search = self.validation.search
        quiet = -search.confusion(THRESHOLDS).alarms
        steps = np.clip(ideal, quiet.searchsorted(quiet), quiet.searchsorted(quiet, "right") - 1)
        steps[quiet == quiet[0]] = 0  # alarming on every reading is "always"
        if search.positive.any():
            steps[quiet == 0] = STEPS  # and on none, faults included, is "never"
        return THRESHOLDS[steps]

    def search_objective(self, seed: int) -> SearchObjective[AlarmDecision]:
        def objective(decisions: Sequence[AlarmDecision], effort: float, stream: int) -> Estimates:
            thresholds = np.array([decision["threshold"] for decision in decisions])
            return Estimates(self._search_cost(thresholds), np.zeros(len(decisions)))

        return objective

    def _search_cost(self, thresholds: Floats) -> Floats:
        scale = self.costs.scale
        confusion = self.validation.search.confusion(thresholds)
        shares = confusion.cost(self.costs.false_alarm / scale, self.costs.missed / scale)
        # Rounded, so that thresholds which tie do so in any unit of cost.
        return scale * np.array([float(f"{share:.11g}") for share in shares])

    def brief_score(self, decision: AlarmDecision, seed: int = 0) -> Score:
        report, threshold, costs = self.validation.report, decision["threshold"], self.costs.model_dump()
        std_error = report.std_error(threshold, **costs)
        if self.split.still_correlated:  # blocks that are not independent may all be right by the same luck
            std_error = max(std_error, report.chance_error(threshold, **costs))
        return Score(float(report.confusion(threshold).cost(**costs)), std_error)

    def score(self, decision: AlarmDecision, seed: int = 0, effort: float = 1.0) -> Score[AlarmDetails]:
        brief, record = self.brief_score(decision), self.record
        confusion = self.validation.report.confusion(decision["threshold"])
        importance = zip(record.sensors, self.validation.importance.tolist(), strict=True)
        details: AlarmDetails = {
            "confusion_matrix": confusion._asdict(),
            "precision": float(confusion.precision),
            "recall": float(confusion.recall),
            "accuracy": float(confusion.accuracy),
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
        warnings = [*caveats(record, self.split), *record.notes]
        if confusion.accuracy == 1:
            warnings.insert(0, "No reading of the report blocks was misjudged; the true cost may still be above 0.")
        return Score(brief.objective, brief.std_error, details, warnings=warnings)

    def baseline(self) -> Baseline[AlarmDecision]:
        name = min(_WITHOUT_FOREST, key=self._cost_without_forest)
        return Baseline(name, {"threshold": _WITHOUT_FOREST[name]})

    def _cost_without_forest(self, name: str) -> float:
        return self.brief_score({"threshold": _WITHOUT_FOREST[name]}).objective

    def remarks(self, decision: AlarmDecision) -> list[str]:
        name = self.baseline().name
        if self.brief_score(decision).objective < self._cost_without_forest(name):
            return []
        return [f"At these costs the forest does no better than {name} on times that it has not seen."]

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
