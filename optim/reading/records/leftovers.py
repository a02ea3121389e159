"""Testing the columns that a reading leaves out for whether they matter: as counts, as a status, or as groups."""

import numpy as np

from formulations.core.errors import InputError, quote
from formulations.numerics.arrays import Floats, Indices
from formulations.reliability.fitting.lives import Lives
from optim.reading.records.codes import tally
from optim.reading.records.exposure import unlike_groups
from optim.reading.records.lives import LifeRecords
from optim.reading.records.roles import FEATURE_WORDS, MANNER_WORDS, NUMBER_WORDS
from optim.reading.records.table import Doubt, Records
from optim.reading.tables import Grid
from optim.reading.vocabulary.events import Event, meaning_of, names_survivor
from optim.reading.vocabulary.roles import UNRELATED
from optim.reading.vocabulary.words import words_of

_SAMPLE = 5000
_MOST_GROUPS = 20


def weigh_leftovers(read: LifeRecords) -> None:
    records, columns = read.records, read.records.columns
    spare = [column for column in columns.unused() if columns.content[column] in ("text", "number")]
    if not spare or read.layout == "lists":
        return
    at = np.arange(len(read.lives))[:: 1 + len(read.lives) // _SAMPLE]
    at = at[read.rows[at] >= 0]
    if not len(at):
        return
    grid, lives = records.grid.take(read.rows[at]), read.lives.take(at)
    labels = {column: grid.labels(column) for column in spare}
    all_failed = not {"event", "censored", "upper", "failed"} & {*columns.used, *columns.chosen}
    may_be_counted = read.layout == "ages" and not {"count", "inspected"} & {*columns.used, *columns.chosen}
    for column, (names, index) in labels.items():
        if may_be_counted and (lives.count == 1).all() and columns.content[column] == "number":
            others = [own for other, (_, own) in labels.items() if columns.content[other] == "text"]
            _weigh_as_count(read, grid, column, at, others)
        most_words = 4 if columns.content[column] == "text" else 2
        # A cause of failure is left empty for the units that have not failed.
        few = 2 <= len(names) <= (_MOST_GROUPS if "" in names and most_words > 2 else most_words)
        if all_failed and read.layout in ("ages", "installations") and few and len(names) < len(index):
            _weigh_as_status(records, column, names, index, lives.lower)
        elif "by" not in columns.used and 2 <= len(names) <= min(_MOST_GROUPS, len(index) / 5) and "" not in names:
            _weigh_as_groups(read, column, at, index)


def _weigh_as_count(read: LifeRecords, grid: Grid, column: int, at: Indices, texts: list[Indices]) -> None:
    """Counts are whole numbers, in a table that lists each age and status once."""
    records, columns, lives = read.records, read.records.columns, read.lives.take(at)
    if UNRELATED.intersection(words := columns.words(column)) or columns.unit_label(column):
        return
    try:
        counts = np.nan_to_num(grid.numbers(column), nan=1)  # some write only the counts above 1
    except InputError:
        return
    values = np.unique(counts)
    numbered = (np.diff(counts) == 1).all() or (len(values) == len(counts) > 7 and (np.diff(values) == 1).all())
    distinct = len(np.unique([lives.lower, lives.upper, *texts], axis=1).T)
    if not ((counts % 1 == 0) & (counts >= 0)).all() or len(values) < 2 or numbered or distinct < 0.9 * len(counts) - 1:
        return
    signs = _signs_of_counts(counts, lives, named=bool(NUMBER_WORDS.intersection(words[:1])) or "many" in words)
    if signs == 2 and columns.role_if(column, "number"):
        return  # its header says that it is something else
    if words and words[-1].endswith("s") and not words[-1].endswith(("ss", "us")) and values[0] <= 3:
        signs = max(signs, 2)  # a plural, such as `pumps`
    header, giving = columns.header(column), records.advice.column
    advice = f"If it says how many units each row stands for, use {giving('count', header)}"
    if signs >= 3 and not FEATURE_WORDS.intersection(words):
        raise records.grid.error(f"may count units. {advice}; if each row is one, {giving('count', '')}", None, column)
    if signs >= 2:
        records.doubt(f"The column {header} was left out, and each row taken as one unit. {advice}.", "count", column)


def _signs_of_counts(counts: Floats, lives: Lives, named: bool) -> int:
    """Two points for each sign that a code or a measurement seldom shows, and one for each that it may."""
    values, rows = np.unique(counts, return_counts=True)
    failed, survived = counts[lives.is_failure], counts[~lives.is_failure]
    ages = [lives.lower[lives.is_failure], lives.lower[~lives.is_failure]]
    strays = min(sum((way * np.diff(own) < 0).sum() for own in ages) for way in (1, -1))
    in_order = strays <= (len(counts) >= 8)
    small = values[0] <= 20
    mostly_one = values[rows.argmax()] == 1 and rows.max() >= len(counts) / 3 and not (failed == 0).any()
    like_codes = values[-1] <= 3 or (values[-1] <= len(values) and rows.max() < len(counts) / 2)
    strong = 1 if like_codes else 2
    in_crowds = len(failed) and len(survived) and failed.min() <= 5 and survived.mean() > 2.5 * failed.mean()
    in_periods = len(failed) and (lives.lower < lives.upper)[lives.is_failure].all()
    tallied = small and (in_periods or sum(map(_ties_expected, ages)) >= 2)
    points = strong * (bool(mostly_one) + bool(in_order and tallied)) + 2 * bool(in_crowds)
    points += 2 * (named and values[0] <= 100) + (in_order and small and (mostly_one or not like_codes))
    coarse = in_periods or tallied or _are_round(lives.lower)
    points = max(points, 2 * (in_order and values[0] == 1 and values[-1] > 4))
    if not (coarse or in_crowds or named) and (failed > 1).sum() > 0.4 * len(failed):
        return (
            0 if values[-1] <= 4 else min(int(points), 2)
        )  # units seldom fail together at an age that is known so finely
    return int(points if in_order or in_crowds or named else min(points, 2))


def _are_round(ages: Floats) -> bool:
    return bool((ages % 5 == 0).all())


def _ties_expected(ages: Floats) -> float:
    """How many pairs of single units would share an age, if ages are rounded to the smallest step among these."""
    steps = np.diff(np.unique(ages))
    return (
        len(ages) * (len(ages) - 1) / 2 / (steps.sum() / steps.min() + 1) if len(steps) and _on_a_grid(steps) else 0.0
    )


def _on_a_grid(steps: Floats) -> bool:
    multiples = steps / steps.min()
    return bool(np.allclose(multiples, multiples.round()) and np.median(multiples) <= 2)


def _weigh_as_status(records: Records, column: int, names: list[str], index: Indices, age: Floats) -> None:
    """Survivors often share the highest age, at which the records stop; or the words give a status away."""
    oldest = index[age == age.max()]
    stopped = len(oldest) > 1 and (oldest == oldest[0]).all() and np.mean(age[index == oldest[0]] == age.max()) >= 0.5
    header, giving = records.columns.header(column), records.advice.column
    choices = (
        f"If it says which units failed, use {giving('event', header)} and {records.advice.event('MEANING')}; "
        f"if every unit failed, {giving('event', '')}"
    )
    if stopped or _worded_as_status(names, records.columns.words(column)):
        raise records.grid.error(f"sorts the rows like a status: {tally(names, index)}. {choices}", None, column)
    text = f"The column {header} was left out: {tally(names, index)}. {choices}."
    oldest_name = max(range(len(names)), key=lambda each: float(np.median(age[index == each])))
    survivor = "" if "" in names else names[oldest_name]
    meanings = {name: "running" if name == survivor else "failure" for name in names}
    text += f" The units with {quote(survivor) if survivor else 'no entry'} may be still running."
    records.doubts.append(Doubt(text, {"event": column}, events=meanings))


def _worded_as_status(names: list[str], header: list[str]) -> bool:
    """A known word does it, and so does `not X` beside `X`. But a `normal` duty or a `broken` shaft is no status."""
    meanings = {name: meaning_of(name) for name in names if len(name) > 1}
    running = [name for name, meaning in meanings.items() if meaning == Event.RUNNING]
    failed = [name for name, meaning in meanings.items() if meaning == Event.FAILURE]
    if FEATURE_WORDS.intersection(header):
        return bool(failed) or any(map(names_survivor, running))
    if MANNER_WORDS.intersection(header) and not running:
        return bool(failed) and "" in names
    words = [set(words_of(name)) for name in names]
    negated = len(names) == 2 and all(words) and (words[0] < words[1] or words[1] < words[0])
    negated = negated and all(word.isalpha() and len(word) > 1 for word in words[0] ^ words[1])  # not `Hall B`
    negated = negated and not any(map(str.isdigit, "".join(names)))  # nor `X1 Pro`
    return negated or bool(running) or 0 < len(failed) < len(names)


def _weigh_as_groups(read: LifeRecords, column: int, at: Indices, group: Indices) -> None:
    records, lives = read.records, read.lives.take(at)
    exact = (lives.lower == lives.upper) | ~lives.is_failure
    failures, survivors = (np.bincount(group, kind) > 0 for kind in (lives.is_failure, ~lives.is_failure))
    # A column that tells how a life ended, such as a cause or a crew, is no property of the part.
    if not exact.all() or not failures.all() or (survivors.any() and not survivors.all()):
        return
    if lives.history is not None and len(np.unique([lives.history, group], axis=1).T) > len(np.unique(lives.history)):
        return
    p_value, ratio = unlike_groups(lives.entry, lives.lower, lives.is_failure, lives.count, group)
    if p_value < 0.001 and ratio > 1.5:
        header = records.columns.header(column)
        records.note(
            f"Lives differ by the column {header}: at one age, some of its groups fail {ratio:.2g} times as often as "
            f"others. All were fitted as one; to fit each, use {records.advice.option('by', header)}."
        )
