import contextlib
import json
import signal
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from formulations.core.errors import InputError
from optim.cli import options
from optim.cli.terminal import printable, tell, write
from optim.reading.documents.arguments import given_plan


def watch(
    file: options.InstanceFile,
    readings: Annotated[Path, typer.Option(metavar="LIVE.csv", help="The file to follow, or - for standard input.")],
    plan: options.GivenPlan = None,
    once: Annotated[bool, typer.Option("--once", help="Stop at the end of the file.")] = False,
    mail_to: Annotated[
        list[str] | None, typer.Option(metavar="ADDRESS", help="Mail when an alarm starts; may be repeated.")
    ] = None,
    smtp: Annotated[str | None, typer.Option(metavar="HOST:PORT", help="The mail server.")] = None,
    mail_from: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="The sender; the first recipient by default.")
    ] = None,
    smtp_user: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The login; the sender by default. OPTIM_SMTP_PASSWORD holds the password."),
    ] = None,
    no_tls: Annotated[bool, typer.Option("--no-tls", help="Send mail, and any password, unencrypted.")] = False,
    cooldown: Annotated[float, typer.Option(metavar="SECONDS", help="The least time between two mails.")] = 3600,
    overrides: options.Overrides = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")] = False,
) -> None:
    """Judge sensor readings as they arrive, and mail when an alarm starts."""
    from optim.reading.sensors.following import Follower, lines_of
    from optim.reading.sensors.live import RowReader
    from optim.watching.mail import make_mailer
    from optim.watching.outbox import Outbox
    from optim.watching.training import train_monitor

    if not 0 <= cooldown < float("inf"):
        raise InputError(f"must be a number of seconds, 0 or more, not {cooldown:g}", place="--cooldown")
    mailer = make_mailer(mail_to or [], smtp, mail_from, smtp_user, tls=not no_tls)
    with _ending_on_sigterm(), contextlib.ExitStack() as stack:
        # Opened before training, so that a rotation meanwhile loses nothing.
        follower = stack.enter_context(contextlib.closing(Follower(readings, once, tell)))
        problem = options.load_instance(file, overrides)
        monitor, warnings = train_monitor(problem, None if plan is None else given_plan(plan, "--plan"))
        for warning in warnings:
            tell(f"Warning: {warning}")
        tell(f"Watching {follower.name}: alarm at a probability of {monitor.threshold:g} or more.")
        outbox = mailer and stack.enter_context(contextlib.closing(Outbox(mailer, monitor, cooldown, tell)))
        for batch in RowReader(follower.name, monitor.time, monitor.sensors, tell).read(lines_of(follower)):
            verdicts = monitor.judge(batch)
            if outbox:
                outbox.note(verdicts)
            for verdict in verdicts:
                write(json.dumps(verdict.to_dict()) if as_json else printable(str(verdict)))


@contextlib.contextmanager
def _ending_on_sigterm() -> Iterator[None]:
    """A service manager's stop is taken as Ctrl-C, so that a mail that is due still goes out."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler))
        yield
