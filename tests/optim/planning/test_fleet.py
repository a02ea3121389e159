"""A fleet's plan as its planner sees it: in words, with dates, in files and on a page."""

import datetime
import io
import json

import icalendar
import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import optim
from optim.answers.plan_answer import proved_gap
from optim.kinds.fleet.generate import invent_fleet
from optim.kinds.summary import summarise
from optim.planning.formats import writer_for
from optim.planning.scheduling import fleet_schedule
from optim.reports.results import result_charts

RATE = 1 / 70  # failures a day
FLEET = optim.Fleet(
    name="yard",
    units={"time": "days", "cost": "EUR"},
    horizon=4,
    period=7,
    parts=[
        {"name": "=belt", "preventive_cost": 30, "hours": 2, "max_age": 21},
        {
            "name": "lamp",
            "preventive_cost": 5,
            "hours": 1,
            "life": {"dist": "weibull", "shape": 1, "scale": 1 / RATE},
            "failure_cost": 100,
        },
    ],
    assets=[{"name": "A", "visit_cost": 200, "visit_hours": 0.5}, {"name": "B", "visit_cost": 300}],
    limits={"hours": 4},
)
PLAN = {"renewals": {"A": {"=belt": [1], "lamp": [1]}, "B": {"=belt": [3]}}}


def dated(**keys):
    return optim.schedule(FLEET, PLAN, **{"start": "2027-12-15", "until": None} | keys)


def test_jobs_and_budget_worked_by_hand():
    schedule = dated()
    assert [(str(job.date), job.asset, job.part, job.cost, job.visit_cost) for job in schedule.jobs] == [
        ("2027-12-22", "A", "=belt", 30, 200),
        ("2027-12-22", "A", "lamp", 5, 0),
        ("2028-01-05", "B", "=belt", 30, 300),
    ]
    assert schedule.until == datetime.date(2028, 1, 11)
    assert [(year.days, year.jobs, year.planned) for year in schedule.budget] == [(17, 2, 235), (11, 1, 330)]
    assert [year.failures for year in schedule.budget] == pytest.approx([200 * RATE * 17, 200 * RATE * 11], 1e-4)
    assert [(row.hours, row.hours_limit, row.visits) for row in schedule.load][:2] == [(0, 4, 0), (3.5, 4, 1)]
    assert [row.cumulated_planned for row in schedule.spares if row.part == "=belt"] == [0, 1, 1, 2]


def test_until_cuts_the_plan_and_cannot_lengthen_it():
    short, long = dated(until="2028-01-04"), dated(until="2030-01-01")
    assert (len(short.jobs), len(short.load), short.warnings) == (2, 3, [])
    assert (long.until, "The plan ends on 2028-01-11" in long.warnings[0]) == (dated().until, True)


def test_given_dates_replace_the_first_days():
    start = datetime.date(2027, 1, 4)
    days = [start + datetime.timedelta(7 * period + 2) for period in range(4)]
    schedule = fleet_schedule(FLEET, optim.evaluate(FLEET, PLAN), start, job_dates=days)
    assert [job.date for job in schedule.jobs] == [days[1], days[1], days[3]]


def test_the_files(tmp_path):
    def saved(suffix):
        return writer_for(tmp_path / f"plan{suffix}")(dated())

    book = CalamineWorkbook.from_filelike(io.BytesIO(saved(".xlsx")))
    assert book.sheet_names == ["Jobs", "Load", "Spares", "Budget", "About"]
    assert book.get_sheet_by_name("Jobs").to_python()[1][2:] == ["A", "=belt", 30, 2, 200, 0.5]
    assert len(book.get_sheet_by_name("Spares").to_python()) == 1 + 2 * 4
    events = icalendar.Calendar.from_ical(saved(".ics")).walk("VEVENT")
    assert [event["summary"] for event in events] == ["A: renew =belt, lamp", "B: renew =belt"]
    assert "Cost: 235 EUR\nHours: 3.5" in events[0]["description"]
    assert len({event["uid"] for event in events}) == 2
    assert saved(".csv").splitlines()[1].startswith("2027-12-22,1,A,'=belt,")
    assert json.loads(saved(".json"))["load"][1]["date"] == "2027-12-22"


def test_what_does_not_apply_is_refused():
    with pytest.raises(optim.InputError, match="ages are in its table `installed`"):
        dated(last_service={"lamp": "2027-01-01"})
    with pytest.raises(optim.InputError, match="give --until"):
        optim.schedule("instances/pump-seal.yaml", start="2027-01-01", until=None, usage_per_day=24)


def test_the_answer_leads_with_the_next_visits():
    summary = summarise(FLEET, optim.evaluate(FLEET, PLAN))
    assert summary.headline == "Do 3 jobs at 2 visits in 4 periods of 7 days. Begin in period 1 with A."
    assert summary.tables[0].rows == [("1", "A", "=belt, lamp", "3.5", "235"), ("3", "B", "=belt", "2", "330")]


def test_without_a_plan_the_overload_is_shown():
    tight = FLEET.replace(limits={"hours": 1})
    table = summarise(tight, optim.solve(tight, max_evaluations=20)).tables[0]
    assert sum(float(row[table.columns.index("Hours too many")]) for row in table.rows) == 1.5 + 1


@pytest.mark.parametrize(("cost", "said"), [(100.4, "0.4%"), (100.4001, "0.41%"), (123.01, "24%")])
def test_the_gap_is_rounded_up(cost, said):
    keys = optim.evaluate(FLEET, PLAN).to_dict() | {"objective": cost, "bound": 100}
    assert proved_gap(optim.Result.from_dict(keys)) == f"at most {said} above the best possible"


def test_a_large_fleet_keeps_a_short_calendar():
    fleet = optim.Fleet(**invent_fleet(300, np.random.default_rng(0), parts=2, horizon=12))
    calendar = result_charts(fleet, optim.evaluate(fleet, fleet.baseline().decision))[0]
    assert "A row is 12 assets" in calendar.caption
    assert calendar.figure().get_figheight() < 11
