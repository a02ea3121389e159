"""The ratings of an FMECA, and the figures and classes that follow from them."""

from typing import NamedTuple, TypedDict

RPN_CLASSES = {"high": 500, "medium": 100, "low": 0}
CRITICALITY_CLASSES = {"very high": 70, "high": 50, "medium": 40, "low": 0}


class RiskFigures(TypedDict):
    """Without a detection rating there is no RPN."""

    severity: float
    occurrence: float
    detection: float | None
    rpn: float | None
    rpn_class: str | None
    criticality: float
    criticality_class: str


class Ratings(NamedTuple):
    """Each from 1 to 10."""

    severity: float
    occurrence: float
    detection: float | None = None

    @property
    def criticality(self) -> float:
        return round(self.severity * self.occurrence, 9)

    @property
    def rpn(self) -> float | None:
        """The risk priority number."""
        return None if self.detection is None else round(self.criticality * self.detection, 9)

    @property
    def priority(self) -> tuple[float, float]:
        """What ranks it: the RPN, or without one the criticality; and then the criticality."""
        return self.rpn or self.criticality, self.criticality

    def figures(self) -> RiskFigures:
        return {
            "severity": self.severity,
            "occurrence": self.occurrence,
            "detection": self.detection,
            "rpn": self.rpn,
            "rpn_class": None if self.rpn is None else class_of(self.rpn, RPN_CLASSES),
            "criticality": self.criticality,
            "criticality_class": class_of(self.criticality, CRITICALITY_CLASSES),
        }


def class_of(value: float, lowest_values: dict[str, int]) -> str:
    return next(name for name, lowest in lowest_values.items() if value >= lowest)
