import csv
import datetime
import json

import icalendar
import pytest
from python_calamine import CalamineWorkbook

import optim
from optim.reading.documents.document import parse_value
from optim.writing.documents import yaml_text
from tests.optim.plant.logs import END, OIL, SEAL, event, oil_changes, plan, seals, write
from tests.support import INSTANCES

QUICK = ("--as-of", END, "--weeks", 13, "--max-evaluations", 60)


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files(tmp_path, log, costs):
    return write(tmp_path / "log.csv", log), "--costs", write(tmp_path / "costs.csv", costs)


def test_without_costs_it_shows_the_lives_and_a_table_that_can_be_filled_in(cli, tmp_path):
    log = write(tmp_path / "log.csv", [*seals(), event("P1", "=oil, thick", 9, "installed")])
    shown = cli("plan", log, *QUICK, "--out", "plan.xlsx", "--at", 100)
    assert (shown.status, shown.err) == (0, "Did not write plan.xlsx, as there is no plan\n")
    assert "wears out" in shown.out and "seal: The reliability at an age of 100 days is 0.9" in shown.out
    header, oil, seal = (line.strip() for line in shown.out.partition("may be added\n")[2].splitlines()[:3])
    (tmp_path / "costs.csv").write_text(f"{header},max_age\n{oil.rstrip(',')},50,,1,30\n{seal},\n")
    parts = cli("plan", log, "--costs", "costs.csv", *QUICK, "--json").json["parts"]
    assert (parts["=oil, thick"]["due_age"], parts["seal"]["reason"]) == (30, "it has no row in the costs")


def test_every_file_holds_the_same_jobs_and_the_instance_is_whole(cli, tmp_path):
    outputs = [word for suffix in ("xlsx", "csv", "ics", "json") for word in ("--out", f"plan.{suffix}")]
    arguments = (*files(tmp_path, [*seals(), *oil_changes(5, 60)], [SEAL, OIL]), *QUICK, "--hours-per-week", 5)
    shown = cli("plan", *arguments, *outputs, "--save-instance", "fleet.yaml")
    saved = json.loads((tmp_path / "plan.json").read_text())
    assert shown.status == 0 and len(shown.out.splitlines()) <= 40
    assert optim.load(saved["instance"]).sha256 == optim.load("fleet.yaml").sha256 == saved["result"]["instance_sha256"]
    assert optim.evaluate("fleet.yaml", saved["result"]).objective == pytest.approx(saved["result"]["objective"])
    assert optim.evaluate("fleet.yaml", "plan.json").decision == saved["result"]["decision"]
    renewals = saved["result"]["decision"]["renewals"]
    jobs = sorted(
        (str(END + datetime.timedelta(weeks=week)), asset, part)
        for asset, parts in renewals.items()
        for part, weeks in parts.items()
        for week in weeks
    )
    book = CalamineWorkbook.from_path("plan.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in ("Jobs", "Spares")}
    in_book = {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in sheets.items()}
    in_csv = csv.DictReader((tmp_path / "plan.csv").read_text().splitlines())
    for rows in (saved["jobs"], in_book["Jobs"], in_csv):
        assert sorted((str(row["date"]), row["asset"], row["part"]) for row in rows) == jobs != []
    levels = [row["cumulated_level"] for row in in_book["Spares"] if row["part"] == "seal"]
    assert levels == saved["spares"]["seal"]["cumulated"]["level"]
    events = icalendar.Calendar.from_ical((tmp_path / "plan.ics").read_bytes()).walk("VEVENT")
    assert len(events) == len({job[:2] for job in jobs})


def test_limits_that_allow_no_plan_exit_with_1_and_still_save_the_instance(cli, tmp_path):
    arguments = (*files(tmp_path, oil_changes(80, 90), [OIL]), *QUICK[:4], "--hours-per-week", 3)
    shown = cli("plan", *arguments, "--out", "plan.csv", "--save-instance", "fleet.json")
    assert (shown.status, shown.out.splitlines()[0]) == (1, "No plan is feasible.")
    assert "past the max_age, and so due in the first week: oil on P1, oil on P2" in shown.out
    assert "2027-01-04" in shown.out and not (tmp_path / "plan.csv").exists()
    assert optim.load("fleet.json").limits.hours == 3


def test_a_max_age_is_converted_but_hours_are_not(tmp_path):
    costs = [{"Part": "oil", "preventive_cost (EUR)": 100, "max_age (weeks)": 10, "hours (h)": 2}]
    fleet = plan(oil_changes(5), write(tmp_path / "costs.csv", costs)).instance
    assert (fleet.parts[0].max_age, fleet.parts[0].hours, fleet.units.cost) == (70, 2, "EUR")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (("--out", "costs.csv"), "would overwrite"),
        (("--out", "plan.doc"), "must end in"),
        (("--save-instance", "fleet.csv"), "must end in .yaml or .json"),
        (("--previous", "costs.csv"), "does not hold a whole plan"),
        (("--previous", "old.json", "--out", "old.json"), "would overwrite"),
    ],
)
def test_files_that_cannot_serve_are_refused_before_any_work(cli, tmp_path, more, message):
    shown = cli("plan", *files(tmp_path, oil_changes(5), [OIL]), *more)
    assert (shown.status, shown.out) == (2, "") and message in shown.err


def test_a_bad_cost_is_placed_at_its_cell(cli, tmp_path):
    shown = cli("plan", *files(tmp_path, oil_changes(5), [OIL | {"preventive_cost": -4}]))
    assert "costs.csv, row 2, column 'preventive_cost': must be greater than 0" in shown.err


def test_each_stage_is_told():
    stages = []
    plan(oil_changes(5), [OIL], callback=lambda stage, fraction: stages.append(stage))
    assert {"Reading the log", "Fitting lives", "Scheduling", "Counting spares"} < set(stages)


def test_saved_yaml_keeps_names_as_text():
    names = [
        "007",
        "no",
        "Null",
        "1e3",
        "a: b",
        "x #y",
        "two\nlines",
        "máy bơm",
        "🔧",
        "\x85",
        "a  b",
        "-",
        "2027-01-04",
    ]
    keys = {"assets": [{"name": name, "usage": 1e-7} for name in names], "limits": {"hours": [1.5, 2]}}
    assert parse_value(yaml_text(keys)) == keys


def test_the_example_instance_is_what_its_log_gives(cli):
    assert "Next: optim plan pump-station-log.csv --costs" in cli("example", "pump-station").out
    options = {"start": END, "as_of": None, "hours_per_week": 16, "visit_cost": 150}
    made, shipped = (
        plan("pump-station-log.csv", "pump-station-costs.csv", **options),
        optim.load(INSTANCES / "pump-station.yaml"),
    )
    assert made.instance.installed == shipped.installed
    assert optim.evaluate(shipped, made.result.decision).objective == pytest.approx(made.result.objective)


def test_the_costs_and_assets_may_have_other_headers():
    usual = {"Part": "seal", "Preventive cost": 400, "Corrective cost": 3000, "Labour hours": 3}
    odd = {"Qa": "seal", "Qb": 400, "Qc": 3000, "Qd": 3}
    columns = {"part": "Qa", "preventive_cost": "Qb", "failure_cost": "Qc", "hours": "Qd", "visit_cost": "Qe"}
    named = plan(seals(), [odd], columns=columns | {"asset": "asset"}, assets=[{"name": "P1", "Qe": 70}], weeks=1)
    for answer in (plan(seals(), [usual], weeks=1), named):
        costs = answer.parts["seal"].costs
        assert (costs.preventive_cost, costs.failure_cost, costs.hours) == (400, 3000, 3)
    assert named.instance.assets[0].visit_cost == 70


@pytest.mark.parametrize(
    ("limits", "warning"),
    [
        ({"hours_per_week": 2}, "more hours than any week has: seal on P1"),
        ({"visits_per_week": 1, "closed": "2027-01-10"}, "No week has room for a visit"),
        ({"closed": "2027-01-01..2027-01-31"}, "Every week is closed"),
    ],
)
def test_limits_that_leave_no_room_are_named(limits, warning):
    answer = plan(seals(), [SEAL], weeks=1, **limits)
    assert not answer.jobs and warning in " ".join(answer.warnings)


def test_a_column_that_may_not_be_a_limit_is_named_and_can_be_left_out():
    costs = [{"Part": "seal", "PM cost": 400, "Failure cost": 3000, "Expected life": 60}]
    assert "'Expected life' was taken as `max_age`" in " ".join(plan(seals(), costs, weeks=1).warnings)
    assert plan(seals(), costs, weeks=1, columns={"max_age": None}).parts["seal"].costs.max_age is None
    assert "was taken as" not in " ".join(plan(oil_changes(5), [OIL], weeks=1).warnings)
