import asyncio
import email
import email.policy
import socket
import ssl
import subprocess
import time

import pytest
from aiosmtpd.controller import Controller

from tests.formulations.sensor_alarm.conftest import few_trees  # noqa: F401


def eventually(condition):
    """Waits for another thread or process; the limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(autouse=True)
def own_state_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


class MailServer:
    """A real SMTP server on 127.0.0.1, down until it is started."""

    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        self.mails, self.recipients, self.controller = [], [], None
        self.greetings, self.put_off, self.data_replies, self.seconds_to_accept = [], set(), [], 0

    def start(self, **settings):
        self.controller = Controller(self, "127.0.0.1", self.port, server_hostname="test", ready_timeout=60, **settings)
        self.controller.start()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody"):
            return "550 No such user"
        if address in self.put_off:
            return "451 Try later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.recipients.append(envelope.rcpt_tos)
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        self.greetings.append(session.host_name)
        await asyncio.sleep(self.seconds_to_accept)
        return self.data_replies.pop(0) if self.data_replies else "250 OK"


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("OPTIM_SMTP_PASSWORD", raising=False)
    server = MailServer()
    yield server
    if server.controller:
        server.controller.stop()


@pytest.fixture
def certificate(tmp_path):
    """Makes a self-signed certificate for an IP address, and gives its file and a server's context."""

    def make(address="127.0.0.1"):
        path, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
        arguments = ["-addext", f"subjectAltName=IP:{address}", "-out", path, "-keyout", key]
        subprocess.run([*request.split(), *arguments], check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(path, key)
        return str(path), context

    return make
