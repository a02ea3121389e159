import smtplib
import time
import types

import pytest
from aiosmtpd.smtp import AuthResult

from optim import InputError
from optim.answers.monitor import Monitor, Reading
from optim.watching.journal import Journal
from optim.watching.letters import Letter
from optim.watching.mail import MailError, make_mailer
from optim.watching.outbox import Outbox
from tests.optim.watching.conftest import eventually

MONITOR = Monitor("pump", "t", ["level"], 0.5, lambda rows: [row[0] for row in rows])


def mailer(server, tls=False, to="ops@example.com", user=None):
    return make_mailer([to], server.address, None, user, tls)


def letter(subject="subject", body="body", to=("ops@example.com",)):
    return Letter("<1@example.com>", "Thu, 01 May 2025 10:00:00 +0000", list(to), subject, body)


def verdicts(*probabilities):
    return MONITOR.judge([Reading(f"t{index}", [value]) for index, value in enumerate(probabilities)])


def test_one_mail_for_each_start_of_an_alarm(server):
    server.start()
    outbox = Outbox(mailer(server), MONITOR, 0, Journal(None, print), print)
    outbox.note(verdicts(0, 0.9, 0.8, 0.1, 0.5))
    outbox.note(verdicts(0.7))
    outbox.close()
    assert [mail["Subject"] for mail in server.mails] == ["Alarm: pump at t1", "Alarm: pump at t4"]
    assert "level: 0.9" in server.mails[0].get_content()


def test_alarms_in_a_cooldown_wait_for_its_end_and_share_a_mail(server, monkeypatch):
    server.start()
    clock, said = [0], []
    monkeypatch.setattr("optim.watching.outbox.time", types.SimpleNamespace(monotonic=lambda: clock[0]))
    outbox = Outbox(mailer(server), MONITOR, 600, Journal(None, print), said.append)
    outbox.note(verdicts(1))
    eventually(lambda: said)
    clock[0] = 599
    outbox.note(verdicts(0, 1, 0, 1))
    time.sleep(0.1)
    assert len(server.mails) == 1
    clock[0] = 600
    outbox.note(verdicts(0, 0, 0, 0, 0, 1))
    eventually(lambda: len(said) == 2)
    assert "started again 2 times" in server.mails[1].get_content()
    outbox.note(verdicts(0, 1))
    outbox.close()
    assert len(server.mails) == 2
    assert said[-1] == "No mail was sent for 1 alarm, from t1 on: the cooldown was not over."


@pytest.mark.parametrize("implicit", [False, True])
def test_tls_needs_a_trusted_certificate(server, certificate, monkeypatch, implicit):
    path, context = certificate()
    if implicit:
        monkeypatch.setattr("optim.watching.mail.IMPLICIT_TLS_PORT", server.port)
    server.start(**({"ssl_context": context} if implicit else {"tls_context": context, "require_starttls": True}))
    with pytest.raises(MailError, match="certificate could not be verified"):
        mailer(server, tls=True).send(letter())
    monkeypatch.setenv("SSL_CERT_FILE", path)
    mailer(server, tls=True).send(letter())
    assert len(server.mails) == 1


def test_a_trusted_certificate_of_another_host_is_refused(server, certificate, monkeypatch):
    path, context = certificate("127.0.0.2")
    server.start(tls_context=context)
    monkeypatch.setenv("SSL_CERT_FILE", path)
    with pytest.raises(MailError, match="mismatch"):
        mailer(server, tls=True).send(letter())


def test_a_server_without_tls_gets_nothing_unless_tls_is_turned_off(server):
    server.start()
    with pytest.raises(MailError, match="does not offer TLS"):
        mailer(server, tls=True).send(letter())
    assert not server.mails


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_the_password_comes_from_the_environment_and_is_never_shown(server, certificate, monkeypatch):
    def check(smtp, session, envelope, mechanism, login):
        right = login == (b"ops", b"right-secret")
        return AuthResult(success=right, handled=False, message=None if right else f"535 not {login.password}")

    path, context = certificate()
    server.start(tls_context=context, authenticator=check, auth_required=True)
    monkeypatch.setenv("SSL_CERT_FILE", path)
    monkeypatch.setenv("OPTIM_SMTP_PASSWORD", "wrong-secret")
    wrong = mailer(server, tls=True, user="ops")
    with pytest.raises(MailError, match="refused the login of ops") as failure:
        wrong.send(letter())
    assert "secret" not in f"{failure.value} {wrong!r}"
    monkeypatch.setenv("OPTIM_SMTP_PASSWORD", "right-secret")
    mailer(server, tls=True, user="ops").send(letter())
    assert len(server.mails) == 1


def test_names_stay_text_in_a_header(server):
    server.start()
    mailer(server).send(letter("Máy 变压器\r\nBcc: other@example.com =?utf-8?q?=0A?=", "dầu\n.\nend"))
    assert server.recipients == [["ops@example.com"]]
    assert server.mails[0]["Subject"] == "Máy 变压器  Bcc: other@example.com = ?utf-8?q?=0A?="
    assert server.mails[0].get_content().splitlines() == ["dầu", ".", "end"]


def test_refused_recipients_are_reported(server):
    server.start()
    assert list(mailer(server).send(letter(to=["ops@example.com", "nobody@example.com"]))) == ["nobody@example.com"]
    with pytest.raises(MailError, match=r"refused every recipient \(code 550\)"):
        mailer(server).send(letter(to=["nobody@example.com"]))


@pytest.mark.parametrize(
    ("name", "greeting"),
    [("plant-pc", "plant-pc"), ("büro-pc", "xn--bro-pc-3ya"), ("Máy của Lan", "[127.0.0.1]"), ("", "[127.0.0.1]")],
)
def test_any_computer_name_gives_a_valid_greeting(server, monkeypatch, name, greeting):
    server.start()
    monkeypatch.setattr("socket.gethostname", lambda: name)
    mailer(server).send(letter())
    assert server.greetings == [greeting]


def test_the_waits_are_those_of_rfc_5321(server, monkeypatch):
    server.start()
    waits, reply = [], smtplib.SMTP.getreply

    def timed_reply(client):
        waits.append(client.sock.gettimeout())
        return reply(client)

    monkeypatch.setattr(smtplib.SMTP, "getreply", timed_reply)
    mailer(server).send(letter())
    assert waits[:-1] == [300, 300, 300, 300, 600, 600]  # greeting, EHLO, MAIL, RCPT, DATA and the last line


@pytest.mark.parametrize(
    ("to", "smtp", "user", "message"),
    [
        (["a@example.com"], None, None, "--smtp: .* there is no default host"),
        ([], "{}", None, "--mail-to: is needed"),
        (["a@example.com"], "127.0.0.1", None, "--smtp: must be HOST:PORT"),
        (["a@example.com"], "127.0.0.1:70000", None, "--smtp: must be HOST:PORT"),
        (["a@example.com\nBcc: b@example.com"], "{}", None, "--mail-to: must be an address"),
        (["a@example.com"], "{}", "ops", "needs the password in the environment variable OPTIM_SMTP_PASSWORD"),
    ],
)
def test_bad_mail_options_are_refused(server, to, smtp, user, message):
    with pytest.raises(InputError, match=message):
        make_mailer(to, smtp and smtp.format(server.address), None, user, True)
