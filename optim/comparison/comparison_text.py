"""A comparison in words."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from formulations.core.errors import listed
from optim.answers.summary import Summary, TextTable
from optim.answers.wording import counted, number, percent, with_error
from optim.comparison.batch import Tally
from optim.comparison.comparison import Comparison, Rank
from optim.comparison.statistics import Standing
from optim.comparison.trials import Reference

_MOST_INSTANCE_TABLES = 12
_ENOUGH_SEEDS = 6
_ROUNDING = 1e-9


def summarise_comparison(comparison: Comparison) -> Summary:
    kinds = [list(ranks) for _, ranks in groupby(comparison.ranking, key=lambda rank: rank.kind)]
    verdicts = [sentence for ranks in kinds for sentence in _verdict(comparison, ranks)]
    facts = [*_method(comparison), tally_in_words(comparison.tally)]
    tables = [_ranking_table(ranks) for ranks in kinds if ranks[0].instances > 1]
    tables += [_instance_table(comparison, reference) for reference in comparison.instances[:_MOST_INSTANCE_TABLES]]
    if len(comparison.instances) > _MOST_INSTANCE_TABLES:
        facts.append(f"The first {_MOST_INSTANCE_TABLES} instances are shown; summary.csv and --json give them all.")
    tables += [_skipped_table(comparison), _failed_table(comparison)]
    warnings = [*comparison.warnings, *_cautions(comparison), *tally_warnings(comparison.tally)]
    return Summary.of(verdicts or ["No run has finished."], facts, [table for table in tables if table.rows], warnings)


def tally_in_words(tally: Tally) -> str:
    reused = f", {tally.reused:,} of them already saved" if tally.reused else ""
    others = "".join(
        f"; {count:,} {what}" for count, what in ((tally.failed, "failed"), (tally.pending, "not done")) if count
    )
    return f"{counted(tally.done, 'run')} finished{reused}{others}."


def tally_warnings(tally: Tally) -> list[str]:
    if not tally.failed and not tally.pending:
        return []
    return ["Some runs are missing from these figures. Run again with the same folder to do only those."]


def share(value: float | None) -> str:
    if value is None or math.isinf(value):
        return "–" if value is None else "no plan"
    return percent(value if abs(value) > _ROUNDING else 0)


def _verdict(comparison: Comparison, ranks: Sequence[Rank]) -> list[str]:
    best, rivals = ranks[0], [rank.solver for rank in ranks[1:]]
    names = {ref.instance for ref in comparison.instances if ref.kind == best.kind and not ref.same_as}
    where = f"On {next(iter(names))}" if len(names) == 1 else f"On the {len(names):,} {best.kind} instances"
    own = [row for row in comparison.standings if row.instance in names and row.solver == best.solver]
    if all(reference.objective is None for reference in comparison.instances if reference.instance in names):
        return [f"{where}, no solver found a feasible plan."]
    if not rivals:
        return [f"{where}, only {best.solver} gave results."]
    wins = Counter(rival for row in own for rival in row.beats)
    losses = Counter(rival for row in own for rival in row.beaten_by)

    def with_counts(counts: Counter[str]) -> str:
        return ", ".join(
            rival if len(names) == 1 else f"{rival} (on {counts[rival]:,})" for rival in rivals if counts[rival]
        )

    parts = [f"better beyond noise than {with_counts(wins)}"] if wins else []
    parts += [f"worse beyond noise than {with_counts(losses)}"] if losses else []
    if level := [rival for rival in rivals if rival not in wins + losses]:
        parts.append(f"not measurably different from {', '.join(level)}")
    on_time = ", on time, among those within the tolerance" if losses and best.mean_gap <= comparison.tolerance else ""
    return [f"{where}, {best.solver} ranks first{on_time}.", f"Its plans are {'; '.join(parts)}."]


def _method(comparison: Comparison) -> Iterator[str]:
    evaluations, seconds = comparison.budget["max_evaluations"], comparison.budget["time_limit"]
    limits = [
        *([counted(evaluations, "evaluation")] if evaluations else []),
        *([f"{number(seconds)} s"] if seconds else []),
    ]
    yield f"Budget for each run: {' and '.join(limits) or 'none given, so each solver chose its own effort'}."
    noisy = any(reference.std_error for reference in comparison.instances)
    yield f"A run hits when it is within {percent(comparison.tolerance)} of the best" + (
        ", or within two standard errors of an estimated best." if noisy else "."
    )


def _cautions(comparison: Comparison) -> Iterator[str]:
    tested = [pair for pair in comparison.differences if pair.p_value is not None]
    if len(comparison.seeds) < _ENOUGH_SEEDS and any(pair.better is None for pair in tested):
        yield f"With fewer than {_ENOUGH_SEEDS} seeds, even a large difference may count as noise."
    if timed := sum(run.result is not None and run.result.stopped_by == "time_limit" for run in comparison.runs):
        yield f"The time limit ended {counted(timed, 'run')}, so the figures depend on the machine and its load."
    if beaten := [
        reference.instance
        for reference in comparison.instances
        if reference.known is not None
        and reference.gap(reference.known) > max(comparison.tolerance, 2 * reference.relative(reference.std_error or 0))
    ]:
        yield f"A run beat the suite's best known plan for {listed(beaten)}, so gaps there are measured from that run."
    if at_zero := [reference.instance for reference in comparison.instances if reference.objective == 0]:
        yield f"The best objective of {listed(at_zero)} is 0, so gaps there are plain differences, with 100% for 1."


def _ranking_table(ranks: Sequence[Rank]) -> TextTable:
    rows = [
        (
            rank.solver,
            number(rank.instances),
            *map(share, (rank.mean_gap, rank.worst_gap, rank.hit_rate)),
            number(rank.seconds, 2),
        )
        for rank in ranks
    ]
    columns = ("solver", "instances", "mean of median gaps", "worst gap", "hits", "seconds")
    return TextTable(f"All {ranks[0].kind} instances", columns, rows)


def _instance_table(comparison: Comparison, reference: Reference) -> TextTable:
    best = "no feasible plan found"
    if reference.objective is not None:
        best = (
            f"{'optimum' if reference.optimal else 'best known'} {with_error(reference.objective, reference.std_error)}"
        )
    standings = [row for row in comparison.standings if row.instance == reference.instance]
    standings.sort(
        key=lambda row: (not row.runs, round(row.median_gap or 0, 9), -(row.hit_rate or 0), row.seconds or 0)
    )
    columns = ("solver", "runs", "median gap", "95% interval", "worst gap", "hits", "evaluations", "seconds", "beats")
    return TextTable(f"{reference.instance}: {best}", columns, [_standing_row(row) for row in standings])


def _standing_row(row: Standing) -> tuple[str, ...]:
    return (
        row.solver,
        number(row.runs),
        share(row.median_gap),
        "–" if row.runs < 2 else f"{share(row.gap_low)} – {share(row.gap_high)}",
        share(row.worst_gap),
        share(row.hit_rate),
        number(row.evaluations, 3),
        number(row.seconds, 2),
        ", ".join(row.beats),
    )


def _skipped_table(comparison: Comparison) -> TextTable:
    groups: dict[str, dict[str, list[str]]] = {}
    for skip in comparison.skipped:
        groups.setdefault(skip.reason, {}).setdefault(skip.solver, []).append(skip.instance)
    rows: dict[tuple[str, str], list[str]] = {}
    for reason, solvers in groups.items():
        for solver, instances in solvers.items():
            rows.setdefault((listed(instances, 2), reason), []).append(solver)
    return TextTable("Skipped", ("solver", "instance", "reason"), [(", ".join(who), *key) for key, who in rows.items()])


def _failed_table(comparison: Comparison) -> TextTable:
    seeds: dict[tuple[str, str, str], list[str]] = {}
    for run in comparison.runs:
        if run.error is not None:
            seeds.setdefault((run.solver, run.instance, run.error), []).append(str(run.seed))
    rows = [(solver, instance, listed(own, 5), error) for (solver, instance, error), own in seeds.items()]
    return TextTable("Failed", ("solver", "instance", "seeds", "error"), rows)
