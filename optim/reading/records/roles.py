"""The roles of columns in life records. Those added here have no usual header: the cells or the user give them."""

from optim.reading.vocabulary.lexicon import folded, words_for
from optim.reading.vocabulary.roles import LIFE_ROLES, Role
from optim.reading.vocabulary.words import words_of

RECORD_ROLES = (
    *LIFE_ROLES,
    *(Role(role, "", "") for role in ("inspected", "failure_ages", "running_ages", "position")),
)


def _words(key: str) -> tuple[str, ...]:
    return tuple(map(folded, words_for("words", key)))


# How words begin that count the units looked at.
INSPECTED_WORDS = _words("inspected")
# Words that count anything, and those over a column that numbers the rows.
NUMBER_WORDS, NUMBERING_WORDS = set(_words("number")), set(_words("numbering"))
# Some packages write 1 for a failure under these headers, and others 0.
TWO_WAY_HEADERS = set(_words("two_way"))
# How the headers of columns of codes end.
CODE_WORDS = _words("code")
PERIOD_WORDS = set(_words("period"))
# A column with one of these words tells who did a job, or when or with what, and so names no asset or part.
JOB_WORDS = set(_words("job"))


def is_cumulative(header: str) -> bool:
    """Whether a header speaks of a running total. Chinese puts no space after the word."""
    return any(word in words_of(header) if word.isascii() else word in header for word in _words("cumulative"))


# A column with one of these describes the part, or how it failed, whatever else its cells may look like.
FEATURE_WORDS, MANNER_WORDS = set(_words("feature")), set(_words("manner"))
