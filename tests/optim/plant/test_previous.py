"""Planning again with last week's plan."""

import datetime
import json

import pytest

import optim
from optim.plant.text import summarise_plan
from tests.optim.plant.logs import END, OIL, event, oil_changes, plan
from tests.released.test_released import keys
from tests.support import ROOT

WEEK = datetime.timedelta(weeks=1)
LOG = oil_changes(70, 66, 40, 20)


def dates(answer):
    return {(job.asset, job.date) for job in answer.jobs}


@pytest.fixture(scope="module")
def first():
    return plan(LOG, [OIL])


def test_a_week_that_went_as_planned_changes_nothing(first, tmp_path):
    first.save(tmp_path / "plan.json")
    done = [event(job.asset, "oil", 0) for job in first.jobs if job.date == END]
    again = plan([*LOG, *done], [OIL], as_of=END + WEEK, weeks=12, previous=tmp_path / "plan.json")
    assert dates(again) == {job for job in dates(first) if job[1] > END}
    assert (again.changes.kept, again.changes.jobs, again.changes.not_done) == (len(again.jobs), [], [])
    assert {job.uid for job in again.jobs} < {job.uid for job in first.jobs}


@pytest.mark.parametrize(("others", "kept"), [(1, False), (100_000, True)])
def test_a_date_is_kept_only_while_that_adds_at_most_a_thousandth(others, kept):
    """Changing the oil a week early wastes a tenth of its price. A belt that is due now sets the size of the whole."""
    log = [*oil_changes(49), event("P2", "belt", 500, "installed")]
    costs = [OIL, {"part": "belt", "preventive_cost": others, "max_age": 400}]
    best = plan(log, costs, weeks=6)
    early = best.to_dict()
    next(job for job in early["jobs"] if job["part"] == "oil")["date"] = str(END + 2 * WEEK)
    again = plan(log, costs, weeks=6, previous=early)
    assert again.result.objective <= 1.001 * best.result.objective
    assert (("P1", END + 2 * WEEK) in dates(again)) == kept
    assert again.changes.extra_cost == pytest.approx(again.result.objective / best.result.objective - 1)
    moved = optim.ChangedJob("moved", "P1", "oil", END + 2 * WEEK, END + 3 * WEEK)
    assert again.changes.jobs == ([] if kept else [moved])


def test_missed_and_needless_jobs_and_new_due_ages_are_listed(first):
    log = [*LOG, event("P2", "oil", 0), event("P4", "oil", -2, "retired")]
    again = plan(log, [OIL | {"max_age": 77}], as_of=END + WEEK, previous=first)
    assert [(job.asset, job.was, job.now) for job in again.changes.not_done] == [("P1", END, END + WEEK)]
    assert {job.change for job in again.changes.jobs if job.asset == "P4"} == {"dropped"}
    assert again.to_dict()["changes"]["due_ages"] == {"oil": {"was": 70, "now": 77}}
    assert "Planned before the start, but not in the log: oil on P1." in summarise_plan(again).facts


def test_a_start_on_another_weekday_is_pointed_out(first):
    again = plan(LOG, [OIL], as_of=END + datetime.timedelta(days=3), previous=first)
    assert "--start 2027-01-11" in again.warnings[0]


def test_a_released_plan_still_serves_as_the_previous_one_and_keeps_its_keys():
    path = ROOT / "tests/released/1.1/plant-plan.json"
    again, saved = plan(oil_changes(60, 20), [OIL], weeks=4, previous=path), json.loads(path.read_text("utf-8"))
    assert (again.changes.kept, again.changes.jobs) == (len(saved["jobs"]), [])
    assert keys(saved) <= keys(again.to_dict())
