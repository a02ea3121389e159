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
from optim.cli.answers import NO_ANSWER
from optim.cli.terminal import printable, tell, write
from optim.reading.documents.arguments import column_roles, given_plan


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
    cooldown: Annotated[
        float, typer.Option(metavar="SECONDS", help="The least time between two mails about one asset.")
    ] = 3600,
    state: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Where to note what was mailed; by default in your own folder.")
    ] = None,
    fail_unsent: Annotated[bool, typer.Option("--fail-unsent", help="Exit with 1 if any mail is left unsent.")] = False,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=HEADER", help="The live file's column for time, asset or a sensor; may be repeated."),
    ] = None,
    overrides: options.Overrides = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")] = False,
) -> None:
    """Judge sensor readings as they arrive, and mail when an alarm starts."""
    from optim.reading.sensors.following import Follower, lines_of
    from optim.reading.sensors.live import RowReader, live_columns
    from optim.watching.journal import open_journal
    from optim.watching.mail import make_mailer
    from optim.watching.outbox import Outbox
    from optim.watching.training import train_monitor

    if not 0 <= cooldown < float("inf"):
        raise InputError(f"must be a number of seconds, 0 or more, not {cooldown:g}", place="--cooldown")
    mailer = make_mailer(mail_to or [], smtp, mail_from, smtp_user, tls=not no_tls)
    if mailer is None and (state or fail_unsent):
        raise InputError("is needed with --state and --fail-unsent", place="--mail-to")
    chosen, journal = column_roles(column), mailer and open_journal(state, (file, readings), mailer, tell)
    # Begun before training, so that a rotation meanwhile loses nothing.
    with _ending_on_sigterm(), contextlib.closing(Follower(readings, once, tell)) as follower:
        problem = options.load_instance(file, overrides)
        monitor, warnings = train_monitor(problem, None if plan is None else given_plan(plan, "--plan"))
        rows = RowReader(follower.name, live_columns(monitor, chosen), tell)
        for warning in warnings:
            tell(f"Warning: {warning}")
        in_a_row = f" for {monitor.persistence} readings in a row" if monitor.persistence > 1 else ""
        tell(f"Watching {follower.name}: alarm at a probability of {monitor.threshold:g} or more{in_a_row}.")
        outbox, ended = Outbox(mailer, monitor, cooldown, journal, tell) if mailer and journal else None, False
        try:
            for batch in rows.read(lines_of(follower)):
                verdicts = monitor.judge(batch)
                if outbox:
                    outbox.note(verdicts, follower.behind)
                for verdict in verdicts:
                    write(json.dumps(verdict.to_dict()) if as_json else printable(str(verdict)))
            ended = True
        finally:
            all_sent = outbox is None or outbox.close(stopping=not ended)
    if fail_unsent and not all_sent:
        raise typer.Exit(NO_ANSWER)


@contextlib.contextmanager
def _ending_on_sigterm() -> Iterator[None]:
    """A service manager's stop is taken as Ctrl-C, so that a mail that is due still goes out."""
    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, signal.default_int_handler))
        yield
