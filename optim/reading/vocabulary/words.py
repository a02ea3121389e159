"""Words for nothing, for yes and no, for dates and for totals."""

import re

from optim.reading.vocabulary.lexicon import folded, lists, words_for

__all__ = ["folded"]

NOT_GIVEN = frozenset({"", *words_for("words", "nothing")})
# In a column of events `F` is a failure, so their reader must look for that first.
YES = frozenset(map(folded, words_for("words", "yes")))
NO = frozenset(map(folded, words_for("words", "no")))
DATE_WORDS = frozenset(words_for("words", "date"))
# Patterns: words that label a total even within a phrase, and words that do so only on their own.
TOTAL_WORDS, SUMMARY_WORDS = (
    "|".join(sorted(words_for("words", key), key=len, reverse=True)).replace("-", "-? ?")
    for key in ("total", "summary")
)


def _month_names() -> tuple[str, ...]:
    """The names of each month, and their first three or four letters where no earlier language has claimed those."""
    months: dict[str, int] = {}
    years = [words for _, key, words in lists("words") if key == "months"]
    for length in (None, 3, 4):
        for year in years:
            own = {(name[:length], month) for month, names in enumerate(year) for name in names.split()}
            own |= {(folded(name), month) for name, month in own}
            names = [name for name, _ in own]
            months = {name: month for name, month in sorted(own) if names.count(name) == 1} | months
    return tuple(" ".join(name for name in months if months[name] == month) for month in range(12))


MONTH_NAMES = _month_names()


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", folded(text))


def truth_of(text: str) -> bool | None:
    """What a whole cell says, such as `Yes`, `✓` or `0.0`; None if it is neither yes nor no."""
    word = re.sub(r"(?<=\d)[.,]0*$", "", folded(text))
    return True if word in YES else False if word in NO else None
