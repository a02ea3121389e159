import json
import os
import subprocess
import sys

import pytest

from tests.optim.watching.conftest import eventually
from tests.support import INSTANCES, ROOT

INSTANCE, LIVE = INSTANCES / "oil-alarm.yaml", INSTANCES / "oil-alarm-live.csv"
WATCH = ("watch", INSTANCE, "--plan", '{"threshold": 0.5}')
HEADER = "time,load,ambient,oil_temperature,oil_level\n"
FULL, LOW = "2025-05-01 10:00,60,22,42,60\n", "2025-05-01 11:00,60,22,46,42\n"


def test_a_saved_plan_judges_every_row(cli, tmp_path):
    plan = cli("solve", INSTANCE, "--out", tmp_path / "plan.json", "--json").json
    outcome = cli("watch", INSTANCE, "--plan", tmp_path / "plan.json", "--readings", LIVE, "--once", "--json")
    lines = [json.loads(line) for line in outcome.out.splitlines()]
    assert outcome.status == 0
    assert "Warning" not in outcome.err
    assert [line["time"] for line in lines] == [row.split(",")[0] for row in LIVE.read_text().splitlines()[1:]]
    assert {line["verdict"] for line in lines} == {"alarm", "normal"}
    assert all((line["verdict"] == "alarm") == (line["probability"] >= plan["decision"]["threshold"]) for line in lines)
    assert cli("watch", INSTANCE, "--readings", LIVE, "--once", "--json").out == outcome.out


def test_standard_input_is_watched_and_the_mail_arrives(cli, server, monkeypatch):
    server.start()
    source, sink = os.pipe()
    with os.fdopen(sink, "w") as pipe:
        pipe.write(HEADER + FULL + LOW + LOW)
    with os.fdopen(source) as pipe:
        monkeypatch.setattr("sys.stdin", pipe)
        outcome = cli(*WATCH, "--readings", "-", "--mail-to", "ops@example.com", "--smtp", server.address, "--no-tls")
    assert [line.split()[-1] for line in outcome.out.splitlines()] == ["normal", "ALARM", "ALARM"]
    assert [mail["Subject"] for mail in server.mails] == ["Alarm: oil-alarm at 2025-05-01 11:00"]


def test_mail_that_never_left_is_reported_at_the_end(cli, server):
    outcome = cli(*WATCH, "--readings", LIVE, "--once", "--mail-to", "ops@example.com", "--smtp", server.address)
    assert len(outcome.out.splitlines()) == 96
    assert "No mail was sent for" in outcome.err


def test_a_restart_mails_what_was_unsent_or_is_new_and_nothing_old(cli, server, tmp_path):
    live = tmp_path / "live.csv"
    live.write_text(HEADER + LOW)
    mail = ("--mail-to", "ops@example.com", "--smtp", server.address, "--no-tls")
    command = (*WATCH, "--readings", live, "--once", *mail)
    assert [cli(*command).status, cli(*command, "--fail-unsent").status] == [0, 1]
    server.start()
    assert [cli(*command, "--fail-unsent").status for _ in range(2)] == [0, 0]
    live.write_text(HEADER + LOW + FULL + LOW.replace("11:00", "13:00"))
    cli(*command)
    assert [mail["Subject"][-5:] for mail in server.mails] == ["11:00", "13:00"]

    [journal] = (tmp_path / "state" / "optim").iterdir()
    journal.write_text("{")
    assert "may be mailed again" in cli(*command).err
    assert "cannot be a folder" in cli(*command, "--state", live / "state.json").err
    assert len(server.mails) == 4
    assert cli(*command, "--state", live).status == 2
    assert live.read_text().startswith(HEADER)


def test_the_live_file_may_have_other_headers_and_several_machines(cli, tmp_path):
    live = tmp_path / "live.csv"
    header = "Machine,Zeit,load,ambient,oil_temperature,Ölstand\n"
    live.write_bytes((header + f"Süd,{LOW}Nord,{FULL}Süd,{LOW},{LOW}").encode("cp1252"))
    command = ("watch", INSTANCE, "--plan", '{"threshold": 0.5, "persistence": 2}', "--readings", live, "--once")
    assert "--column" in cli(*command).err
    command += ("--column", "time=Zeit", "--column", "oil_level=Ölstand")
    assert "seems to name several machines" in cli(*command).err
    outcome = cli(*command, "--column", "asset=Machine", "--json")
    lines = [(line["asset"], line["alarm"]) for line in map(json.loads, outcome.out.splitlines())]
    assert lines == [("Süd", False), ("Nord", False), ("Süd", True)]
    assert "line 5: it names no asset" in outcome.err


def test_watching_goes_on_while_the_server_is_down_and_the_mail_is_sent_when_it_is_back(server, certificate, tmp_path):
    live, out, err = (tmp_path / name for name in ("live.csv", "out", "err"))
    live.write_text(HEADER + LOW)
    trusted, context = certificate()
    command = [sys.executable, "-m", "optim", *WATCH, "--readings", live, "--mail-to", "ops@example.com"]
    with out.open("w") as stdout, err.open("w") as stderr:
        environment = os.environ | {"SSL_CERT_FILE": trusted}
        process = subprocess.Popen(
            [*command, "--smtp", server.address], stdout=stdout, stderr=stderr, cwd=ROOT, env=environment
        )
    try:
        eventually(lambda: "failed: Connection refused" in err.read_text())
        live.rename(tmp_path / "live.1")
        live.write_text(HEADER + "garbage\n" + FULL)
        eventually(lambda: "normal" in out.read_text())
        server.start(tls_context=context, require_starttls=True)
        eventually(lambda: "Mailed ops@example.com" in err.read_text())
        process.terminate()
        assert process.wait(60) == 130
    finally:
        process.kill()
    assert len(server.mails) == 1
    assert "Traceback" not in err.read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((*WATCH, "--readings", "absent.csv"), "absent.csv: cannot be read"),
        ((*WATCH, "--readings", LIVE, "--cooldown", "nan"), "--cooldown: must be a number of seconds"),
        (("watch", INSTANCE, "--readings", LIVE, "--plan", '{"threshold": 2}'), "threshold: must be 1 or less"),
        ((*WATCH, "--readings", LIVE, "--column", "lod=x"), "--column: 'lod' is not a column to watch"),
        ((*WATCH, "--readings", LIVE, "--column", "load=ambient"), "would be read as two things"),
        ((*WATCH, "--readings", LIVE, "--column", "asset=pump"), "has no column 'pump' to name each row's asset"),
        ((*WATCH, "--readings", LIVE, "--fail-unsent"), "--mail-to: is needed"),
        (("watch", INSTANCES / "locomotive.yaml", "--readings", LIVE), "has no readings to watch; use sensor-alarm"),
    ],
)
def test_bad_input_is_refused(cli, arguments, message):
    outcome = cli(*arguments, "--once")
    assert outcome.status == 2
    assert message in outcome.err
