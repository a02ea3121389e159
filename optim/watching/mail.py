"""Sending one mail by SMTP."""

import contextlib
import email.policy
import email.utils
import os
import re
import smtplib
import socket
import ssl
from collections.abc import Sequence
from dataclasses import dataclass, field
from email.message import EmailMessage

from formulations.core.errors import InputError, quote, shorten

PASSWORD_VARIABLE = "OPTIM_SMTP_PASSWORD"
IMPLICIT_TLS_PORT = 465
_TIMEOUT_SECONDS = 15
_ADDRESS = re.compile(r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)
_SERVER = re.compile(r"(?:\[([0-9a-fA-F:.]+)\]|([\w.-]+)):([0-9]{1,5})")


class MailError(Exception):
    """A mail that was not sent. The message gives the cause, and never the password."""


@dataclass(frozen=True)
class Mailer:
    host: str
    port: int
    sender: str
    recipients: Sequence[str]
    tls: bool
    user: str
    password: str = field(repr=False)

    def send(self, subject: str, body: str) -> list[str]:
        """Returns the recipients whom the server refused while it took the mail for others."""
        try:
            with contextlib.closing(self._connect()) as server:
                if self.tls and self.port != IMPLICIT_TLS_PORT:
                    self._start_tls(server)
                if self.password:
                    server.login(self.user, self.password)
                refused = server.send_message(self._message(subject, body))
                with contextlib.suppress(OSError):  # the mail is taken: a failed goodbye must not send it twice
                    server.quit()
        except (OSError, ValueError) as error:
            raise MailError(self._cause(error)) from None
        return list(refused)

    def _connect(self) -> smtplib.SMTP:
        own_name = socket.gethostname()  # left to itself, smtplib waits on a DNS query for it
        if self.tls and self.port == IMPLICIT_TLS_PORT:
            context = ssl.create_default_context()
            return smtplib.SMTP_SSL(self.host, self.port, own_name, timeout=_TIMEOUT_SECONDS, context=context)
        return smtplib.SMTP(self.host, self.port, own_name, timeout=_TIMEOUT_SECONDS)

    def _start_tls(self, server: smtplib.SMTP) -> None:
        server.ehlo()
        if not server.has_extn("starttls"):
            raise MailError("the server does not offer TLS (--no-tls sends without it)")
        server.starttls(context=ssl.create_default_context())

    def _message(self, subject: str, body: str) -> EmailMessage:
        message = EmailMessage(email.policy.SMTP.clone(cte_type="7bit"))
        # A line break would start another header, and "=?" an encoded word, which can hold one.
        message["Subject"] = "".join(sign if sign.isprintable() else " " for sign in subject).replace("=?", "= ?")
        message["From"] = self.sender
        message["To"] = ", ".join(self.recipients)
        message["Date"] = email.utils.formatdate(localtime=True)
        message["Message-ID"] = email.utils.make_msgid(domain=self.sender.rpartition("@")[2])
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(body.encode(errors="replace").decode())
        return message

    def _cause(self, error: Exception) -> str:
        if isinstance(error, ssl.SSLCertVerificationError):
            trust = "SSL_CERT_FILE names a file of certificates to trust"
            return f"the server's certificate could not be verified: {error.verify_message.rstrip('.')} ({trust})"
        if isinstance(error, smtplib.SMTPAuthenticationError):  # without the server's words, which may echo ours
            return f"the server refused the login of {self.user} (code {error.smtp_code})"
        if isinstance(error, smtplib.SMTPRecipientsRefused):
            return f"the server refused every recipient (code {next(iter(error.recipients.values()))[0]})"
        words = getattr(error, "smtp_error", None) or getattr(error, "strerror", None) or str(error)
        words = words.decode(errors="replace") if isinstance(words, bytes) else str(words)
        return shorten(words.replace(self.password, "…") if self.password else words, 200).rstrip(".")


def make_mailer(
    recipients: Sequence[str], smtp: str | None, sender: str | None, user: str | None, tls: bool
) -> Mailer | None:
    """The mailer that the command line asks for, if any."""
    if not (recipients or smtp or sender or user):
        return None
    if not recipients:
        raise InputError("is needed to send mail", place="--mail-to")
    if not smtp:
        raise InputError("is needed with --mail-to, as HOST:PORT; there is no default host", place="--smtp")
    server = _SERVER.fullmatch(smtp.strip())
    if server is None or not 0 < int(server[3]) < 2**16:  # not quoted, in case it holds a password
        raise InputError("must be HOST:PORT, such as mail.example.com:587", place="--smtp")
    addresses = [_address(part, "--mail-to") for text in recipients for part in text.split(",")]
    sender = _address(sender, "--mail-from") if sender else addresses[0]
    password = os.environ.get(PASSWORD_VARIABLE, "")
    if user and not password:
        raise InputError(f"needs the password in the environment variable {PASSWORD_VARIABLE}", place="--smtp-user")
    if not (password + (user or "")).isascii():
        raise InputError(f"the SMTP user name and {PASSWORD_VARIABLE} must be written in ASCII")
    return Mailer(server[1] or server[2], int(server[3]), sender, addresses, tls, user or sender, password)


def _address(text: str, flag: str) -> str:
    if not _ADDRESS.fullmatch(text.strip()) or "=?" in text:
        raise InputError(f"must be an address such as name@example.com, not {quote(text)}", place=flag)
    return text.strip()
