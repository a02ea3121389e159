"""Units that a title or a note states for a whole table: `单位：万元`, `All prices in thousand EUR`."""

import functools
import re
from collections.abc import Iterable

from optim.reading.vocabulary.compounds import composes
from optim.reading.vocabulary.lexicon import Lexicon, tokens, words_for
from optim.reading.vocabulary.units import is_unit, read_label

_CLAUSES = re.compile(r"[;；()（）\[\],，*]|\. (?=[A-Z][a-z])| {2,}| [-–] ")


def stated_unit(captions: Iterable[str], key: str) -> str:
    """The one unit that they give to a `cost` or a `life`; empty if there is none, or several."""
    found = {
        unit
        for caption in captions
        for clause in _CLAUSES.split(caption[:300])
        for subject, unit in _statements(clause.strip(" ."))
        if _is_about(subject, key) and bool(read_label(unit).units) == (key == "life")
    }
    return found.pop() if len(found) == 1 else ""


def _statements(clause: str) -> list[tuple[str, str]]:
    marks = re.finditer(rf"[:：]| (?:{'|'.join(words_for('words', 'stated_in'))}) ", clause, re.IGNORECASE)
    pairs = ((clause[: mark.start()], clause[mark.end() :].strip()) for mark in marks)
    return [(re.split("[:：]", subject)[-1], unit) for subject, unit in pairs if is_unit(unit)]


def _is_about(subject: str, key: str) -> bool:
    """Every word must be known: `Repair times in hours` says nothing of the lives."""
    words = list(_subjects().scan(tokens(subject)))
    rest = " ".join(word for word, sort in words if sort is None)
    sorts = {sort for _, sort in words if sort}
    return sorts <= {"any", key} and (composes(rest, key) if rest else bool(sorts))


@functools.cache
def _subjects() -> Lexicon[str]:
    general = [*words_for("headers", "unit"), *words_for("words", "figures")]
    own = [(word, key) for key in ("cost", "life") for word in words_for("words", f"all_{key}")]
    return Lexicon([*own, *((word, "any") for word in general)])
