import dataclasses
import types

import pytest
from aiosmtpd.smtp import AuthResult

from optim.answers.monitor import Reading
from optim.watching.journal import Journal
from optim.watching.outbox import Outbox
from tests.optim.watching.conftest import eventually
from tests.optim.watching.test_mail import MONITOR, mailer, verdicts

BOTH = "ops@example.com, boss@example.com"


@pytest.fixture
def clock(monkeypatch):
    """The outbox's own, which moves only when told to."""
    clock = types.SimpleNamespace(now=0)
    monkeypatch.setattr("optim.watching.outbox.time", types.SimpleNamespace(monotonic=lambda: clock.now))
    return clock


@pytest.fixture
def said():
    return []


@pytest.fixture
def start(server, said, tmp_path, clock):
    """Starts an outbox; those of one test share a journal, as a restarted watch does."""

    def outbox(cooldown=0, monitor=MONITOR, **keys):
        return Outbox(mailer(server, **keys), monitor, cooldown, Journal(tmp_path / "j.json", said.append), said.append)

    return outbox


def ids(server):
    return {mail["Message-ID"] for mail in server.mails}


def test_a_recipient_who_is_put_off_gets_the_same_mail_later_and_holds_up_nobody(server, start, said, clock):
    server.put_off = {"boss@example.com"}
    server.start()
    outbox = start(to=BOTH)
    outbox.note(verdicts(1, 0, 1))
    eventually(lambda: sum("put off boss@example.com (code 451)" in line for line in said) == 2)
    server.put_off, clock.now = set(), 5
    outbox.note([])
    eventually(lambda: len(server.mails) == 4)
    assert outbox.close()
    assert server.recipients == [["ops@example.com"]] * 2 + [["boss@example.com"]] * 2
    assert [mail.as_bytes() for mail in server.mails[:2]] == [mail.as_bytes() for mail in server.mails[2:]]


def test_a_restart_mails_only_the_recipient_who_is_still_owed(server, start, said):
    server.put_off = {"boss@example.com"}
    server.start()
    outbox = start(to=BOTH)
    outbox.note(verdicts(1))
    assert not outbox.close()
    assert "is not known to have reached boss@example.com" in said[-1]
    server.put_off = set()
    outbox = start(to=BOTH)
    outbox.note(verdicts(0, 0)[:1] + verdicts(1))
    assert outbox.close()
    assert server.recipients == [["ops@example.com"], ["boss@example.com"]]
    assert len(ids(server)) == 1


def test_a_mail_that_the_server_never_confirmed_is_not_said_to_be_unsent_nor_repeated_soon(
    server, start, said, clock, monkeypatch
):
    server.seconds_to_accept = 3600
    server.start()
    monkeypatch.setattr("optim.watching.mail.ACCEPTANCE_SECONDS", 0.5)
    outbox = start()
    outbox.note(verdicts(1))
    eventually(lambda: said and server.mails)
    assert "may have taken it. Trying again in 5 minutes" in said[0]
    clock.now = 299
    assert not outbox.close()
    assert len(server.mails) == 1
    assert "No mail was sent" not in " ".join(said)
    server.seconds_to_accept = 0
    monkeypatch.setattr("optim.watching.mail.ACCEPTANCE_SECONDS", 600)
    assert start().close()
    assert (len(server.mails), len(ids(server))) == (2, 1)


def test_a_stopped_watch_does_not_wait_out_a_silent_server(server, start, said, monkeypatch):
    server.seconds_to_accept = 3600
    server.start()
    monkeypatch.setattr("optim.watching.outbox.STOPPING_SECONDS", 0.01)
    outbox = start()
    outbox.note(verdicts(1))
    eventually(lambda: server.mails)
    assert not outbox.close(stopping=True)
    assert "may or may not have been sent" in said[-1]


def test_a_busy_server_gets_the_same_message_id_with_the_alarms_since(server, start, said):
    server.data_replies = ["451 Busy"]
    server.start()
    outbox = start(cooldown=600)
    outbox.note(verdicts(1))
    eventually(lambda: said)
    outbox.note(verdicts(0, 1))
    assert outbox.close()
    assert (len(server.mails), len(ids(server))) == (2, 1)
    assert "started again 1 time" in server.mails[1].get_content()


def test_a_rejected_mail_does_not_hold_up_the_next(server, start, said):
    server.data_replies = ["554 Looks like spam"]
    server.start()
    outbox = start()
    outbox.note(verdicts(1, 0, 1))
    assert not outbox.close()
    assert said == [
        "The mail server refused ops@example.com: Looks like spam.",
        "Mailed ops@example.com about the alarm at t2.",
    ]


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_a_wrong_password_is_tried_once_in_an_hour_by_one_method(server, start, said, clock, monkeypatch):
    tries = []

    def refuse(smtp, session, envelope, mechanism, login):
        tries.append(clock.now)
        return AuthResult(success=False, handled=False)

    server.start(authenticator=refuse, auth_require_tls=False)
    monkeypatch.setenv("OPTIM_SMTP_PASSWORD", "wrong")
    outbox = start()
    outbox.note(verdicts(1, 0, 1))
    eventually(lambda: said)
    clock.now = 3599
    outbox.note(verdicts(0, 0, 0, 1))
    assert not outbox.close()
    assert tries == [0]
    assert said[0].endswith("refused the login of ops@example.com (code 535). Trying again in 60 minutes.")


def test_a_restart_with_another_threshold_mails_nothing_older_than_the_last_mail(server, start):
    server.start()
    rows = [Reading(f"t{index}", [value]) for index, value in enumerate((0.4, 0, 0.9, 0, 0.9))]
    outbox = start()
    outbox.note(MONITOR.judge(rows[:4]))
    outbox.close()
    keener = dataclasses.replace(MONITOR, threshold=0.3)
    outbox = start(monitor=keener)
    outbox.note(keener.judge(rows[:2]), behind=True)
    outbox.note(keener.judge(rows[2:]))
    outbox.close()
    assert [mail["Subject"] for mail in server.mails] == ["Alarm: pump at t2", "Alarm: pump at t4"]


def test_each_asset_has_its_own_alarm_persistence_and_cooldown(server, start, said):
    server.start()
    monitor = dataclasses.replace(MONITOR, asset="pump", persistence=2)
    outbox = start(cooldown=600, monitor=monitor)

    def poll(time, a, b):
        judged = monitor.judge([Reading(time, [a], "A"), Reading(time, [b], "B")])
        outbox.note(judged)
        return [verdict.alarm for verdict in judged]

    assert [poll("1", 1, 1), poll("2", 1, 0), poll("3", 1, 1)] == [[False, False], [True, False], [True, False]]
    eventually(lambda: said)
    assert poll("4", 1, 1) == [True, True]
    assert outbox.close()
    assert [mail["Subject"] for mail in server.mails] == ["Alarm: pump (A) at 2", "Alarm: pump (B) at 4"]
