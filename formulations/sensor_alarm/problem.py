"""The `sensor-alarm` kind."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Protocol, Self

import numpy as np
from annotated_types import Interval
from numpy.typing import NDArray
from pydantic import Field, PlainValidator, TypeAdapter, model_validator

from formulations.core.errors import InputError
from formulations.core.fields import Count, Name, Probability
from formulations.core.model import Model
from formulations.core.readers import reader
from formulations.core.space import Integer, Point, Space
from formulations.core.tables import Grids, Widest
from formulations.numerics.arrays import Floats, Mask
from formulations.problem import Baseline, Estimates, Problem, Score, SearchObjective, read_plan
from formulations.sensor_alarm.alarms import AlarmCosts, Alarms
from formulations.sensor_alarm.blocks import Split, split_record
from formulations.sensor_alarm.caveats import caveats
from formulations.sensor_alarm.readings import MAX_SENSORS, LogColumns, Readings
from formulations.sensor_alarm.results import AlarmDecision, AlarmDetails
from formulations.sensor_alarm.validation import Validation, validate

STEPS = 1000
THRESHOLDS = np.arange(STEPS + 1) / STEPS
MAX_PERSISTENCE = 300
_STANDING_SHARE = 0.25
_WITHOUT_FOREST = {"never alarming": 1.0, "always alarming": 0.0}


class SensorReader(Protocol):
    def read_lead(self, value: object, /) -> float | str: ...

    def read_log(self, tables: Grids, names: LogColumns, lead: float | str, unit: str, /) -> Readings: ...


def _reader() -> SensorReader:
    return reader("sensors")


Lead = Annotated[
    float | str, PlainValidator(lambda value: _reader().read_lead(value), json_schema_input_type=float | str)
]


def _asset(value: object) -> str | Literal[False] | None:
    if value is True:
        raise InputError("must be the name of a column, or false if all readings are of one machine")
    return value if value is None or value is False else TypeAdapter(Name).validate_python(value)


AssetColumn = Annotated[
    str | Literal[False] | None, PlainValidator(_asset, json_schema_input_type=str | Literal[False] | None)
]
Persistence = Annotated[Count, Interval(ge=1, le=MAX_PERSISTENCE)]


class AlarmPlan(Model):
    threshold: Probability
    persistence: Persistence = 1


class Curves(NamedTuple):
    """Over all thresholds. `search_cost` is what the solver minimises; the rest are of the report blocks."""

    thresholds: Floats
    search_cost: Floats
    cost: Floats
    precision: Floats
    recall: Floats


class Timeline(NamedTuple):
    """Every reading in order of time, with its probability if it is in a report block, and otherwise NaN.

    Under a persistence rule it is the least of so many probabilities in a row.
    """

    times: Floats | NDArray[np.datetime64]
    positive: Mask
    probabilities: Floats


class SensorAlarm(Problem[AlarmDecision, AlarmDetails]):
    """The probability of a fault, predicted from sensor readings, at which an alarm costs least."""

    estimated: ClassVar[bool] = True
    trains: ClassVar[bool] = True

    kind: Literal["sensor-alarm"] = "sensor-alarm"
    readings: Annotated[Grids, Widest(MAX_SENSORS, "sensors", unless="features")] = Field(
        description="A table of readings, or a list of tables to join on time."
    )
    time: Name = Field(description="The column of times: dates, or plain numbers.")
    label: Name = Field(description="The column that is 1 during a fault and 0 otherwise.")
    features: Annotated[tuple[Name, ...], Field(min_length=1, max_length=MAX_SENSORS)] | None = Field(
        None, description="The sensors' columns; by default, every other column of numbers."
    )
    lead: Lead = Field(0.0, description="A reading is positive this long before a fault too, as in '6 hours'.")
    costs: AlarmCosts
    asset: AssetColumn = Field(None, description="The column that names each reading's machine; false if there is one.")
    max_persistence: Persistence = Field(
        1, description="The most readings in a row that the search may require before the alarm is raised."
    )

    @model_validator(mode="after")
    def _can_be_validated(self) -> Self:
        self.split  # noqa: B018
        return self

    @cached_property
    def record(self) -> Readings:
        names = LogColumns(self.time, self.label, self.features, self.asset)
        return _reader().read_log(self.readings, names, self.lead, self.units.time)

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
        readings = self.record.digest(with_faults=self.costs.missed_fault > 0)
        optional = self.model_dump(include={"max_persistence"}, exclude_defaults=True)
        return {
            "kind": self.kind,
            "readings": readings,
            "costs": self.costs.model_dump(exclude_defaults=True),
        } | optional

    def prepare(self) -> None:
        self.validation  # noqa: B018

    def read_decision(self, decision: Mapping[str, Any]) -> AlarmDecision:
        plan = read_plan(AlarmPlan, decision)
        return self._decision(plan.threshold, plan.persistence)

    def _decision(self, threshold: float, persistence: int = 1) -> AlarmDecision:
        if persistence == self.max_persistence == 1:
            return {"threshold": threshold}
        return {"threshold": threshold, "persistence": persistence}

    def space(self) -> Space:
        in_a_row = [Integer("persistence", 1, self.max_persistence)] if self.max_persistence > 1 else []
        return Space([*in_a_row, Integer("step", 0, STEPS)])

    def decode(self, point: Point) -> AlarmDecision:
        persistence = int(point.get("persistence", 1))
        if persistence not in self._preferred:
            self._preferred[persistence] = self._preferred_thresholds(persistence)
        return self._decision(float(self._preferred[persistence][int(point["step"])]), persistence)

    @cached_property
    def _preferred(self) -> dict[int, Floats]:
        return {}

    def _preferred_thresholds(self, persistence: int) -> Floats:
        """Of the steps that raise the same alarms in the search, the nearest to the best for true probabilities."""
        ideal = round(round(STEPS * (self.costs.false_alarm + self.costs.call_out) / self.costs.scale, 6))
        search = self.validation.search
        quiet = -Alarms(self.record, search, persistence).confusion(THRESHOLDS).alarms
        steps = np.clip(ideal, quiet.searchsorted(quiet), quiet.searchsorted(quiet, "right") - 1)
        steps[quiet == quiet[0]] = 0  # alarming on every reading is "always"
        if search.positive.any():
            steps[quiet == 0] = STEPS  # and on none, faults included, is "never"
        return THRESHOLDS[steps]

    def search_objective(self, seed: int) -> SearchObjective[AlarmDecision]:
        def objective(decisions: Sequence[AlarmDecision], effort: float, stream: int) -> Estimates:
            thresholds = np.array([decision["threshold"] for decision in decisions])
            rules = np.array([decision.get("persistence", 1) for decision in decisions])
            costs = np.empty(len(decisions))
            for persistence in np.unique(rules).tolist():
                costs[rules == persistence] = self._search_cost(thresholds[rules == persistence], persistence)
            return Estimates(costs, np.zeros(len(decisions)))

        return objective

    def _search_cost(self, thresholds: Floats, persistence: int) -> Floats:
        scale = self.costs.scale
        shares = Alarms(self.record, self.validation.search, persistence).cost(thresholds, self.costs, scale)
        # Rounded, so that thresholds which tie do so in any unit of cost.
        return scale * np.array([float(f"{share:.11g}") for share in shares])

    def _reported(self, persistence: int) -> Alarms:
        return Alarms(self.record, self.validation.report, persistence)

    def brief_score(self, decision: AlarmDecision, seed: int = 0) -> Score:
        alarms, threshold = self._reported(decision.get("persistence", 1)), decision["threshold"]
        std_error = alarms.std_error(threshold, self.costs)
        if self.split.still_correlated:  # blocks that are not independent may all be right by the same luck
            std_error = max(std_error, alarms.chance_error(threshold, self.costs))
        return Score(float(alarms.cost(threshold, self.costs)), std_error)

    def score(self, decision: AlarmDecision, seed: int = 0, effort: float = 1.0) -> Score[AlarmDetails]:
        brief, record, alarms = self.brief_score(decision), self.record, self._reported(decision.get("persistence", 1))
        confusion = alarms.confusion(decision["threshold"])
        importance = zip(record.sensors, self.validation.importance.tolist(), strict=True)
        details: AlarmDetails = {
            "faults": alarms.faults(decision["threshold"]),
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
        if record.assets:
            details["assets"] = len(np.unique(record.owners))
        warnings = [*caveats(record, self.split), *record.notes]
        if confusion.accuracy == 1:
            warnings.insert(0, "No reading of the report blocks was misjudged; the true cost may still be above 0.")
        return Score(brief.objective, brief.std_error, details, warnings=warnings)

    def baseline(self) -> Baseline[AlarmDecision]:
        name = min(_WITHOUT_FOREST, key=self._cost_without_forest)
        return Baseline(name, self._decision(_WITHOUT_FOREST[name]))

    def _cost_without_forest(self, name: str) -> float:
        return self.brief_score({"threshold": _WITHOUT_FOREST[name]}).objective

    def remarks(self, decision: AlarmDecision) -> list[str]:
        name, found = self.baseline().name, []
        if self.brief_score(decision).objective >= self._cost_without_forest(name):
            found.append(f"At these costs the forest does no better than {name} on times that it has not seen.")
        if decision.get("persistence") == self.max_persistence:
            found.append("The persistence is at `max_persistence`; a higher limit may cost less.")
        confusion = self._reported(decision.get("persistence", 1)).confusion(decision["threshold"])
        false_share = confusion.false_positive / (confusion.false_positive + confusion.true_negative)
        if self.costs.call_out and false_share > _STANDING_SHARE:
            found.append(
                f"The alarm is on in {false_share:.0%} of normal readings, since one that stays on is a single "
                "call-out. If a standing alarm does harm, raise `costs.false_alarm`."
            )
        return found

    def curves(self, persistence: int = 1) -> Curves:
        alarms, search_cost = self._reported(persistence), self._search_cost(THRESHOLDS, persistence)
        confusion, cost = alarms.confusion(THRESHOLDS), alarms.cost(THRESHOLDS, self.costs)
        return Curves(THRESHOLDS.copy(), search_cost, cost, confusion.precision, confusion.recall)

    def timeline(self, persistence: int = 1) -> Timeline:
        record = self.record
        probabilities = np.full(len(record), np.nan)
        probabilities[self.validation.report.rows] = self._reported(persistence).levels
        times = (record.times * 1e3).round().astype("datetime64[ms]") if record.dated else record.times.copy()
        return Timeline(times, record.positive.copy(), probabilities)
