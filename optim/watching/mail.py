"""Sending one mail by SMTP."""

import contextlib
import email.policy
import os
import re
import smtplib
import socket
import ssl
from collections.abc import Sequence
from dataclasses import dataclass, field
from email.message import EmailMessage
from typing import Literal

from formulations.core.errors import InputError, quote, shorten
from optim.watching.letters import Letter

PASSWORD_VARIABLE = "OPTIM_SMTP_PASSWORD"
IMPLICIT_TLS_PORT = 465
# RFC 5321, 4.5.3.2. A client that gives up sooner after the mail's last line sends copies of what the server has taken.
REPLY_SECONDS, ACCEPTANCE_SECONDS = 300, 600
_GOODBYE_SECONDS = 5
_CLOSING, _UNKNOWN_METHOD = 421, 504
_DOMAIN = re.compile(r"[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*")
_ADDRESS = re.compile(r"[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*@[\w-]+(\.[\w-]+)*", re.ASCII)
_SERVER = re.compile(r"(?:\[([0-9a-fA-F:.]+)\]|([\w.-]+)):([0-9]{1,5})")


# The server is down or busy; it puts off one recipient; it fell silent after the mail's last line, and so may have
# taken it; it will not take the mail as things stand; it has turned down the password.
Trouble = Literal["passing", "deferred", "unconfirmed", "refused", "login"]


class MailError(Exception):
    """A mail that is not known to be sent. The message gives the cause, and never the password."""

    def __init__(self, cause: str, trouble: Trouble) -> None:
        super().__init__(cause)
        self.trouble = trouble


@dataclass(frozen=True)
class Mailer:
    host: str
    port: int
    sender: str
    recipients: Sequence[str]
    tls: bool
    user: str
    password: str = field(repr=False)

    def send(self, letter: Letter) -> dict[str, MailError]:
        """Offers a letter to those who wait for it, and returns why any of them did not get it."""
        try:
            with contextlib.closing(self._connect()) as server:
                server.local_hostname = _own_name(server)
                if self.tls and self.port != IMPLICIT_TLS_PORT:
                    self._start_tls(server)
                server.ehlo_or_helo_if_needed()
                if self.password:
                    self._log_in(server)
                refusals = self._hand_over(server, letter)
                _wait_at_most(server, _GOODBYE_SECONDS)
                with contextlib.suppress(OSError):  # the mail is taken: a failed goodbye must not send it twice
                    server.quit()
        except (OSError, ValueError) as error:
            lasting = getattr(error, "smtp_code", 0) >= 500
            raise MailError(self._cause(error), "refused" if lasting else "passing") from None
        return refusals

    def _connect(self) -> smtplib.SMTP:
        own_name = "localhost"  # for now; left to itself, smtplib waits on a DNS query for it
        if self.tls and self.port == IMPLICIT_TLS_PORT:
            context = ssl.create_default_context()
            return smtplib.SMTP_SSL(self.host, self.port, own_name, timeout=REPLY_SECONDS, context=context)
        return smtplib.SMTP(self.host, self.port, own_name, timeout=REPLY_SECONDS)

    def _log_in(self, server: smtplib.SMTP) -> None:
        """By one method, since `SMTP.login` would try a wrong password by each, and each counts towards a lock."""
        methods = {"PLAIN": server.auth_plain, "LOGIN": server.auth_login}
        hashed = {"CRAM-MD5": server.auth_cram_md5}
        offered = server.esmtp_features.get("auth", "").upper().split()
        server.user, server.password = self.user, self.password
        for name, method in (methods | hashed if self.tls else hashed | methods).items():
            try:
                if name in offered:
                    server.auth(name, method)
                    return
            except smtplib.SMTPAuthenticationError as error:  # without the server's words, which may echo ours
                if error.smtp_code != _UNKNOWN_METHOD:
                    cause = f"the server refused the login of {self.user} (code {error.smtp_code})"
                    raise MailError(cause, "login" if error.smtp_code >= 500 else "refused") from None
            except OSError:
                raise MailError(f"the server broke off the login of {self.user}", "refused") from None
        raise MailError(f"the server offers no way to log in with a password; unset {PASSWORD_VARIABLE}", "refused")

    def _hand_over(self, server: smtplib.SMTP, letter: Letter) -> dict[str, MailError]:
        content = self._message(letter).as_bytes()
        code, words = server.mail(self.sender)
        if code != 250:
            raise smtplib.SMTPSenderRefused(code, words, self.sender)
        codes = {address: server.rcpt(address)[0] for address in letter.waiting}
        if _CLOSING in codes.values():
            raise MailError(f"the server closed the connection (code {_CLOSING})", "passing")
        refusals = {
            address: MailError(f"the server put off {address} (code {code})", "deferred")
            if code < 500
            else MailError(f"code {code}", "refused")
            for address, code in codes.items()
            if code not in (250, 251)
        }
        if len(refusals) == len(codes):
            if letter.released:
                return refusals
            code = min(codes.values())
            raise MailError(
                f"the server refused every recipient (code {code})", "refused" if code >= 500 else "passing"
            )
        _wait_at_most(server, ACCEPTANCE_SECONDS)
        try:
            code, words = server.data(content)
        except smtplib.SMTPServerDisconnected:
            raise MailError("the server gave no answer to the mail, and may have taken it", "unconfirmed") from None
        if code == 250:
            return refusals
        error = smtplib.SMTPDataError(code, words)
        if code < 500:
            raise error
        # It is this letter that the server objects to, and the next must not wait behind it.
        return dict.fromkeys(codes, MailError(self._cause(error), "refused")) | refusals

    def _start_tls(self, server: smtplib.SMTP) -> None:
        server.ehlo()
        if not server.has_extn("starttls"):
            raise MailError("the server does not offer TLS (--no-tls sends without it)", "refused")
        server.starttls(context=ssl.create_default_context())

    def _message(self, letter: Letter) -> EmailMessage:
        message = EmailMessage(email.policy.SMTP.clone(cte_type="7bit"))
        # A line break would start another header, and "=?" an encoded word, which can hold one.
        subject = "".join(sign if sign.isprintable() else " " for sign in letter.subject)
        message["Subject"] = subject.replace("=?", "= ?")
        message["From"] = self.sender
        message["To"] = ", ".join(self.recipients)
        message["Date"] = letter.date
        message["Message-ID"] = letter.message_id
        message["Auto-Submitted"] = "auto-generated"
        message.set_content(letter.body.encode(errors="replace").decode())
        return message

    def _cause(self, error: Exception) -> str:
        if isinstance(error, ssl.SSLCertVerificationError):
            trust = "SSL_CERT_FILE names a file of certificates to trust"
            return f"the server's certificate could not be verified: {error.verify_message.rstrip('.')} ({trust})"
        words = getattr(error, "smtp_error", None) or getattr(error, "strerror", None) or str(error)
        words = words.decode(errors="replace") if isinstance(words, bytes) else str(words)
        return shorten(words.replace(self.password, "…") if self.password else words, 200).rstrip(".")


def _own_name(server: smtplib.SMTP) -> str:
    """The greeting takes a domain in ASCII, or else the address of our end (RFC 5321, 4.1.4)."""
    with contextlib.suppress(UnicodeError):
        if _DOMAIN.fullmatch(name := socket.gethostname().encode("idna").decode()):
            return name
    assert server.sock is not None
    address = server.sock.getsockname()[0].partition("%")[0]
    return f"[IPv6:{address}]" if ":" in address else f"[{address}]"


def _wait_at_most(server: smtplib.SMTP, seconds: float) -> None:
    if server.sock is not None:
        server.sock.settimeout(seconds)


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
    addresses = list(dict.fromkeys(_address(part, "--mail-to") for text in recipients for part in text.split(",")))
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
