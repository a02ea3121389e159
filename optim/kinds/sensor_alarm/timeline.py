"""The chart of faults and alarms through the record."""

import numpy as np
from matplotlib.patches import Patch

from formulations.numerics.arrays import Floats
from formulations.sensor_alarm import SensorAlarm
from optim.answers.drawing.rows import named_rows, spans
from optim.answers.drawing.sheet import Chart, Sheet
from optim.answers.drawing.style import BLUE, INK, ORANGE, PALE_BLUE, RED, WASH
from optim.answers.labels import in_time

_SLOTS = 400
_UNITS = (("Y", 31_557_600), ("M", 2_629_800), ("D", 86_400), ("h", 3600), ("m", 60), ("s", 1))  # in seconds


def timeline_chart(problem: SensorAlarm, threshold: float, persistence: int) -> Chart:
    times, (_, positive, probabilities) = problem.record.times, problem.timeline(persistence)
    judged, alarm = ~np.isnan(probabilities), probabilities >= threshold
    rows = {
        "Fault, or one due" if problem.record.lead else "Fault": (positive, INK),
        "Caught": (alarm & positive, BLUE),
        "Missed": (judged & ~alarm & positive, RED),
        "False alarm": (alarm & ~positive, ORANGE),
    }
    blocks = [(times[block.rows[0]], times[block.rows[-1]]) for block in problem.split.blocks if not block.searched]
    step = float(np.median(np.diff(np.unique(times))))

    def draw(sheet: Sheet) -> None:
        across = "Date" if problem.record.dated else in_time("Time", problem)
        axes, middles = named_rows(sheet, list(rows), across)
        for place, ((chosen, colour), middle) in enumerate(zip(rows.values(), middles, strict=True)):
            track = blocks if place else [(times[0], times[-1])]
            for ends, shade in ((track, PALE_BLUE if place else WASH), (_stretches(times, chosen, step), colour)):
                spans(axes, ends, [middle] * len(ends), shade)
        sheet.key("Unseen blocks, in which alarms are judged", Patch(facecolor=PALE_BLUE, linewidth=0))
        axes.set_xlim(times[0], times[-1] + step)
        axes.xaxis.grid(False)
        if problem.record.dated:
            sheet.named_ticks(axes.xaxis, _dates(times[0], times[-1], 3 if sheet.narrow else 6))

    caption = (
        "Alarms are shown only in the blocks that the forest never saw. The rest of the record trained it. "
        "A brief event is drawn wide enough to be seen."
    ) + (" All assets share each row." if problem.asset else "")
    return Chart("Alarms on a timeline", caption, draw)


def _stretches(times: Floats, chosen: np.ndarray, step: float) -> list[tuple[float, float]]:
    """Where any reading is chosen, in slots of time, so that a million readings draw as quickly as a thousand."""
    width = max((times[-1] + step - times[0]) / _SLOTS, step)
    slots = np.unique(((times[chosen] - times[0]) / width + 1e-6).astype(int))
    runs = np.split(slots, np.flatnonzero(np.diff(slots) > 1) + 1) if len(slots) else []
    return [(times[0] + run[0] * width, times[0] + (run[-1] + 1) * width) for run in runs]


def _dates(first: float, last: float, most: int) -> dict[float, str]:
    """Evenly spaced moments, at whole years, months, days, hours, minutes or seconds."""
    unit, seconds = next(((unit, seconds) for unit, seconds in _UNITS if last - first > 2 * seconds), _UNITS[-1])
    start, end = (np.datetime64(int(time), "s").astype(f"datetime64[{unit}]") for time in (first, last))
    moments = np.arange(start, end + 1, int((last - first) / seconds / most) + 1)
    shown = np.datetime_as_string(moments, "m" if unit == "h" else unit)  # type: ignore[call-overload]
    places = moments.astype("datetime64[s]").astype(float).tolist()
    return {place: text.replace("T", " ") for place, text in zip(places, shown.tolist(), strict=True)}
