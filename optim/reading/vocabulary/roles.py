"""What people call the columns of their records."""

from typing import NamedTuple

from optim.reading.vocabulary.lexicon import words_for
from optim.reading.vocabulary.words import words_of


class Role(NamedTuple):
    """A column that holds one of `content` plays this role if it has one of `names`, or else a word of `hints`.

    Names are in order of preference, and are matched without the unit and such words as `date` and `of`.
    """

    role: str
    content: str
    names: str
    hints: str = ""


# A column with one of these words is about the job, not the part, whatever else its header says.
UNRELATED = {
    *("cost", "price", "down", "downtime", "outage", "repair", "labour", "labor", "man", "lead", "wait", "waiting"),
    *("work", "spent", "limit", "threshold", "expected", "design", "rated", "remaining", "warranty", "next", "due"),
}
# Headers that mean an age even beside the dates of a log, where `hours` may be a meter or the length of the job.
SURELY_AGES = "age life lifetime ttf tbf time_to_failure time_between_failures service_life to_failure"
END_WORDS = {"failed": {"failed", "failure"}, "removed": {"removed", "removal", "replaced", "end"}}
ROW_NUMBERS = ("n", "num", "number", "units")
FAILURE_MODES = {"mode", "cause", "mechanism"}
# What else a user may call a role when giving it to a column.
ROLE_ALIASES = {"unit": "asset", "age": "time", "status": "event", "reading": "wear"}


def _names(*keys: str) -> str:
    return " ".join("_".join(words_of(header)) for header in words_for("headers", *keys))


_ASSET = Role(
    "asset",
    "text number",
    f"{_names('asset', 'place')} id",
    "asset unit machine equipment vehicle serial specimen device",
)
_COMPONENT = Role("component", "text number", _names("component"), "component")
_DATE = Role("date", "date", _names("date"), "*")

LIFE_ROLES = (
    Role(
        "entry",
        "number date",
        "entry entered truncation left_truncation tl observed_from observation_start monitored_since",
        "entry truncation truncated",
    ),
    Role("lower", "number", "lower left lo low xl interval_start last_inspection last_good last_ok", "lower"),
    Role("upper", "number empty", "upper right hi high xr interval_end found_failed first_failed", "upper"),
    Role(
        "installed",
        "date number",
        _names("installed"),
        "installed install installation fitted commissioned commissioning",
    ),
    Role("installed", "date", _names("started"), "start"),
    Role("removed", "date", "failed_or_removed failure_or_removal failed_removed"),
    Role("failed", "date", _names("failed_on"), "failed failure"),
    Role(
        "removed",
        "date",
        _names("removed"),
        "removed removal replaced retired decommissioned suspended suspension censored end seen",
    ),
    Role("removed", "number", "removal removed_meter removed_odometer", "removal"),
    _DATE,
    Role("count", "number", _names("count"), "count quantity qty"),
    Role("meter", "number", f"{_names('meter')} reading", "meter odometer cumulative"),
    Role("censored", "number text", _names("censored"), "censored censoring censor suspended suspensions"),
    Role("time", "number", f"{SURELY_AGES} {_names('time', 'life')}", "* time age life lifetime duration distance"),
    Role("event", "number text", _names("event"), "event status failed failures"),
    _ASSET,
    _COMPONENT,
)

WEAR_ROLES = (
    _DATE,
    Role(
        "replaced",
        "number text empty",
        "replaced replacement renewed renewal new new_part reset changed event event_type action status",
        "replaced replacement renewed reset",
    ),
    Role("wear", "number", _names("measured", "wear"), "wear degradation crack depth loss thickness vibration"),
    Role("time", "number", f"age {_names('time', 'meter')}", "* time age meter odometer distance"),
    _ASSET,
    _COMPONENT._replace(names=f"{_COMPONENT.names} name"),
)
