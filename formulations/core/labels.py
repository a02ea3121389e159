"""What a file says about itself, apart from its mathematics: its format and its units."""

from formulations.core.errors import InputError
from formulations.core.fields import Text
from formulations.core.limits import FORMAT
from formulations.core.model import Model


class Units(Model):
    """The units of time and cost. Fitted records, an alarm's lead and schedules are converted by `time`."""

    time: Text = ""
    cost: Text = ""


def require_readable_format(number: int) -> int:
    if number > FORMAT:
        raise InputError(f"format {number} is newer than this version of optim reads (format {FORMAT}); upgrade optim")
    return number
