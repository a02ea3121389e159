from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from optim.cli import options
from optim.cli.answers import INTERRUPTED, NO_ANSWER, Output, deliver_answer, refuse_overwriting
from optim.cli.commands import fit
from optim.cli.repeat import command_line
from optim.cli.terminal import progress_bar, stage_bars, tell
from optim.reading.documents.arguments import column_roles, event_meanings, word_meanings

if TYPE_CHECKING:
    from optim.plant import PlantPlan

Costs = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A row for each type: part, preventive_cost, failure_cost, and optionally hours, max_age, repair, dist "
        "and shape. Without it, the parts and their lives are shown.",
    ),
]
Start = Annotated[str | None, typer.Option(metavar="DATE", help="The first day; by default --as-of, or the log's end.")]
Assets = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A table of name, and any of visit_cost, visit_hours, usage and unavailable."),
]
Closed = Annotated[
    list[str] | None,
    typer.Option(metavar="DATES", help="Days with no work, as in 2027-05-01,2027-12-24..2027-12-31; may be repeated."),
]
Previous = Annotated[
    Path | None, typer.Option(metavar="PLAN.json", help="The last plan: keep its dates where that costs little.")
]
Outputs = Annotated[
    list[Path] | None, typer.Option(metavar="PLAN.xlsx|.csv|.ics|.json", help="Save the plan; may be repeated.")
]
InstanceFile = Annotated[
    Path | None, typer.Option(metavar="FLEET.yaml", help="Save the fleet instance, to edit, sweep or compare.")
]
Distribution = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="As in `fit life`. By default a Weibull, unless the records reject it."),
]


def plan(
    context: typer.Context,
    log: Annotated[Path, typer.Argument(metavar="LOG", help="A maintenance log, with a row for each event.")],
    costs: Costs = None,
    start: Start = None,
    weeks: Annotated[int, typer.Option(metavar="N", help="How far to plan.")] = 52,
    hours_per_week: Annotated[
        float | None, typer.Option(metavar="HOURS", help="The labour hours that are free for planned work.")
    ] = None,
    visits_per_week: Annotated[int | None, typer.Option(metavar="N", help="The most assets visited in a week.")] = None,
    visit_cost: Annotated[float, typer.Option(metavar="COST", help="The cost of a visit, beside its jobs.")] = 0.0,
    assets: Assets = None,
    closed: Closed = None,
    previous: Previous = None,
    out: Outputs = None,
    report: options.ReportFile = None,
    save_instance: InstanceFile = None,
    as_json: options.AsJson = False,
    time_limit: options.TimeLimit = None,
    max_evaluations: options.MaxEvaluations = None,
    seed: options.Seed = 0,
    failures: fit.FailuresFile = None,
    since: fit.Since = None,
    as_of: fit.AsOf = None,
    dist: Distribution = None,
    shape: fit.KnownShape = None,
    repair: fit.Repair = None,
    at: fit.Ages = None,
    confidence: fit.Confidence = 0.95,
    by: fit.By = None,
    column: fit.LifeColumns = None,
    event: fit.EventWords = None,
    word: options.Words = None,
    layout: fit.LayoutName = None,
    skip_bad_rows: fit.SkipBadRows = False,
    unit: fit.TimeUnit = None,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    decimal: options.Decimal = None,
    dates: options.Dates = None,
) -> None:
    """Go from a plant's maintenance log to its dated plan."""
    from optim import plant
    from optim.plant.files import instance_writer_for, needs_a_plan, page_html, plan_writer_for
    from optim.plant.text import summarise_plan

    paths = out or []
    for source in filter(None, (log, costs, assets, failures, previous)):
        refuse_overwriting(source, *paths, report, save_instance)
    writers = {path: plan_writer_for(path) for path in paths}
    if save_instance is not None:
        writers[save_instance] = instance_writer_for(save_instance)
    with stage_bars() as show_stage:
        answer = plant.plan(
            log,
            costs,
            start=start,
            weeks=weeks,
            hours_per_week=hours_per_week,
            visits_per_week=visits_per_week,
            visit_cost=visit_cost,
            assets=assets,
            closed=closed,
            previous=previous,
            time_limit=time_limit,
            max_evaluations=max_evaluations,
            seed=seed,
            callback=show_stage,
            dist=dist,
            shape=shape,
            at=at,
            confidence=confidence,
            by=by,
            columns=column_roles(column),
            events=event_meanings(event),
            words=word_meanings(word),
            as_of=as_of,
            since=since,
            layout=layout,
            failures=failures,
            repair=repair,
            skip_bad_rows=skip_bad_rows,
            unit=unit,
            sheet=sheet,
            encoding=encoding,
            decimal=decimal,
            dates=dates,
        )
    lacking = [path for path in paths if answer.schedule is None and needs_a_plan(path)]
    lacking += [save_instance] if save_instance and answer.instance is None else []
    outputs: list[Output] = [(path, partial(writer, answer)) for path, writer in writers.items() if path not in lacking]
    outputs += [(report, partial(page_html, answer, command_line(context)))] if report else []
    deliver_answer(answer, summarise_plan, as_json, *map(_with_bar, outputs))
    for path in lacking:
        tell(f"Did not write {path}, as there is no plan")
    _exit_as(answer)


def _with_bar(output: Output) -> Output:
    path, content = output

    def made() -> str | bytes:
        with progress_bar(f"Writing {path}"):
            return content()

    return path, made


def _exit_as(answer: "PlantPlan") -> None:
    if answer.result is not None and answer.result.stopped_by == "interrupt":
        raise typer.Exit(INTERRUPTED)
    if answer.has_costs and answer.schedule is None:
        raise typer.Exit(NO_ANSWER)
