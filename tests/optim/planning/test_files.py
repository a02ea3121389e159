"""The command, and its files as readers other than their writers see them."""

import csv
import datetime
import json
import re
import zipfile

import pytest
from python_calamine import CalamineWorkbook

import optim
from tests.optim.planning.machines import cycle, seal

WINDOW = ("--start", "2027-01-01", "--until", "2027-01-31")
NAMES = [
    "<script>",
    "=1+1",
    "$x^$",
    "[red]",
    'a, b; "c"',
    "two\nlines",
    "x\r\nEND:VEVENT",
    "A\\North\\n",
    "<r>rich</r>",
    "{=SUM(A1)}",
    "mailto:pump",
    "007",
    "Bạc đạn 轴承" * 9,
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(problem, name="machine.json"):
    with open(name, "w") as file:  # noqa: PTH123
        json.dump(problem, file)
    return name


def events(path):
    """By RFC 5545: unfold, split into properties, unescape."""
    content = path.read_bytes()
    assert all(len(line) <= 75 and not re.search(rb"[\0-\x08\n-\x1f]", line) for line in content.split(b"\r\n"))
    found = [{}]
    for line in content.decode().replace("\r\n ", "").split("\r\n"):
        key, _, value = line.partition(":")
        if line == "BEGIN:VEVENT":
            found.append({})
        found[-1][key] = re.sub(r"\\(.)", lambda match: "\n" if match[1] in "nN" else match[1], value)
    return found[1:]


def sheet(path, name):
    return CalamineWorkbook.from_path(str(path)).get_sheet_by_name(name).to_python()


def test_every_format_holds_the_same_jobs_whatever_the_case_of_its_extension(cli, tmp_path):
    outs = [word for name in ("p.CSV", "p.Xlsx", "p.ICS", "p.json") for word in ("--out", name)]
    done = cli("schedule", written(cycle({"a": 10, "b": 20}, stop_cost=1)[0]), *WINDOW, *outs, "--json")
    expected = [("2027-01-11", "a", 11), ("2027-01-21", "a | b", 21), ("2027-01-31", "a", 11)]
    assert done.status == 0
    assert done.json == json.loads((tmp_path / "p.json").read_text())
    assert [(job["date"], " | ".join(job["parts"]), job["cost"]) for job in done.json["jobs"]] == expected
    rows = csv.DictReader((tmp_path / "p.CSV").read_text().splitlines())
    assert [(row["date"], row["parts"], float(row["cost"])) for row in rows] == expected
    cells = [(row[0], row[2], row[3]) for row in sheet(tmp_path / "p.Xlsx", "Jobs")[1:]]
    assert cells == [(datetime.date.fromisoformat(date), *rest) for date, *rest in expected]
    assert sheet(tmp_path / "p.Xlsx", "Budget") == [["year", "days", "jobs", "planned", "total"], [2027, 31, 3, 43, 43]]
    days = [(event["DTSTART;VALUE=DATE"], event["DTEND;VALUE=DATE"]) for event in events(tmp_path / "p.ICS")]
    assert days == [("20270111", "20270112"), ("20270121", "20270122"), ("20270131", "20270201")]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_stays_text(cli, tmp_path, name):
    level = {"name": name, "service_time": 1, "sudden_rate": 0}
    problem = {"kind": "service-interval", "name": name, "horizon": 20, "repair_time": 1, "levels": [level]}
    with (tmp_path / "last.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("name", "date"), (name, "2027-01-01")])
    arguments = ("--usage-per-day", 1, "--last-service", "last.csv", "--plan", json.dumps({"intervals": {name: 20}}))
    done = cli("schedule", written(problem), *WINDOW, *arguments, "--out", "p.csv", "--out", "p.xlsx", "--out", "p.ics")
    assert "2027-01-21  " + name.replace("\r", "\\r").replace("\n", "\\n") in done.out
    with (tmp_path / "p.csv").open(newline="", encoding="utf-8-sig") as file:
        [row] = csv.DictReader(file)
    assert row["job"] == row["parts"] == ("'" + name if name.startswith("=") else name)
    assert sheet(tmp_path / "p.xlsx", "Jobs")[1][1:3] == [name, name]
    assert not re.search(rb"<f[ >]|<hyperlink", zipfile.ZipFile(tmp_path / "p.xlsx").read("xl/worksheets/sheet1.xml"))
    [event] = events(tmp_path / "p.ics")
    assert event["SUMMARY"] == f"{name}: {name}".replace("\r\n", "\n")


def test_control_characters_reach_neither_terminal_nor_calendar(cli, tmp_path):
    done = cli("schedule", written(seal(name="a\x1b[2Jb")), *WINDOW, "--plan", '{"age": 20}', "--out", "p.ics")
    assert "a\\x1b[2Jb" in done.out
    assert "\x1b" not in done.out
    assert events(tmp_path / "p.ics")[0]["SUMMARY"] == "Replace a\ufffd[2Jb"


def test_a_list_of_parts_too_long_for_a_cell_goes_on_in_the_next_free_ones(tmp_path):
    names = [f"part number {n:05}" for n in range(2000)]
    optim.schedule(*cycle(dict.fromkeys(names, 20)), start="2027-01-01", until="2027-01-31").save("p.xlsx")
    row = sheet(tmp_path / "p.xlsx", "Jobs")[1]
    assert "".join([row[2], *row[6:]]).split(" | ") == names


def test_a_revised_calendar_outranks_the_one_before(tmp_path, monkeypatch):
    def saved(**keys):
        optim.schedule(*cycle({"a": 20}, name="one", **keys), start="2027-01-01", until="2027-01-31").save("p.ics")
        return events(tmp_path / "p.ics")[0]

    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    old, new = saved(), saved(stop_cost=99)
    assert old["UID"] == new["UID"]
    assert int(old["SEQUENCE"]) < int(new["SEQUENCE"]) < 2**31
    assert old["DTSTAMP"] < new["DTSTAMP"]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1800000000")
    assert saved() == saved()


def test_overlapping_calendars_share_uids_and_machines_do_not():
    def uids(until="2027-12-31", start="2027-01-01", **keys):
        problem, plan = cycle({"a": 10, "b": 20}, **{"name": "one"} | keys)
        last = dict.fromkeys("ab", "2027-01-01")
        return [job.uid for job in optim.schedule(problem, plan, start=start, until=until, last_service=last).jobs]

    year = uids()
    assert len(set(year)) == 36
    assert uids(until="2028-12-31")[:36] == uids(start="2027-01-05") == uids(stop_cost=99) == year
    assert not set(uids(name="two")) & set(year)
    assert not set(uids(name=None)) & set(uids(name=None, stop_cost=99))


@pytest.mark.parametrize("out", ["parts.csv", "last.csv", "plan.json", "machine.json", "link.csv"])
def test_no_input_is_overwritten(cli, tmp_path, out):
    (tmp_path / "parts.csv").write_text("name,cost,life\na,1,10\n")
    (tmp_path / "last.csv").write_text("name,date\na,2027-01-01\n")
    (tmp_path / "link.csv").hardlink_to(tmp_path / "last.csv")
    written({"kind": "repair-cycle", "units": {"time": "days"}, "parts": "parts.csv"})
    written({"intervals": {"a": 10}}, "plan.json")
    before = (tmp_path / out).read_bytes()
    command = ("schedule", "machine.json", *WINDOW, "--plan", "plan.json", "--last-service", "last.csv", "--out")
    done = cli(*command, tmp_path / out)
    assert (done.status, (tmp_path / out).read_bytes()) == (2, before)
    assert "would overwrite" in done.err
    assert [cli(*command, "own.csv").status for _ in range(2)] == [0, 0]


def test_an_unknown_format_is_refused(cli):
    done = cli("schedule", written(seal()), *WINDOW, "--out", "plan.pdf")
    assert (done.status, done.out) == (2, "")
    assert ".csv, .xlsx, .ics" in done.err


@pytest.mark.parametrize(("keys", "plan"), [({}, ("--plan", '{"intervals": {"a": 11}}')), ({"step": 50}, ())])
def test_an_infeasible_plan_gets_no_dates(cli, tmp_path, keys, plan):
    done = cli("schedule", written(cycle({"a": 10}, **keys)[0]), *WINDOW, *plan, "--out", "p.ics", "--json")
    assert (done.status, done.json["status"]) == (1, "infeasible")
    assert "longer than" in done.err
    assert not (tmp_path / "p.ics").exists()


def test_a_schedule_without_jobs_still_makes_its_files(cli, tmp_path):
    done = cli("schedule", written(seal()), *WINDOW, "--plan", '{"age": null}', "--out", "p.xlsx", "--out", "p.ics")
    assert done.out.startswith("No job is due for seal")
    assert len(sheet(tmp_path / "p.xlsx", "Jobs")) == 1
    assert events(tmp_path / "p.ics") == []
    assert b"BEGIN:VTIMEZONE" in (tmp_path / "p.ics").read_bytes()  # a calendar needs a component
