"""The moments at which parts came out or went in, and which of the spans between them are lives."""

from typing import NamedTuple

import numpy as np

from formulations.numerics.arrays import Floats, Indices, Mask
from optim.reading.records.events import warn_of_bare_replacements
from optim.reading.records.history import Entries
from optim.reading.records.table import Records
from optim.reading.vocabulary.events import Event

# An installation that follows a removal within this share of a typical life completes the same job.
_LONGEST_WAIT = 0.1


class Stops(NamedTuple):
    """In order of place and time. Events at one moment and place are one stop; `first` marks each place's first."""

    place: Indices
    moment: Floats
    row: Indices
    first: Mask
    repeated: Indices  # the rows of further failures at one stop
    repeated_place: Indices
    failures: Floats
    failed: Mask
    removed: Mask
    installed: Mask
    replaced: Mask
    retired: Mask


def stops_of(entries: Entries, place: Indices, chosen: Indices) -> Stops:
    chosen = chosen[np.lexsort((entries.event[chosen], entries.moment[chosen], place[chosen]))]
    place, moment, event = place[chosen], entries.moment[chosen], entries.event[chosen]
    starts = np.flatnonzero((np.diff(place, prepend=-1) != 0) | (np.diff(moment, prepend=np.nan) != 0))
    kinds = (Event.FAILURE, Event.PREVENTIVE, Event.INSTALLATION, Event.REPLACEMENT, Event.RETIRED)
    happened = [np.logical_or.reduceat(event == kind, starts) for kind in kinds]
    first = np.diff(place[starts], prepend=-1) != 0
    own = entries.number[chosen] * (event == Event.FAILURE)
    earlier = np.cumsum(own) - own
    earlier -= np.repeat(earlier[starts], np.diff(starts, append=len(own)))
    rows = entries.row[chosen]
    again, failures = (own > 0) & (earlier + own > 1), np.add.reduceat(own, starts)
    return Stops(place[starts], moment[starts], rows[starts], first, rows[again], place[again], failures, *happened)


def lives_between(records: Records, stops: Stops) -> tuple[Mask, Mask]:
    """Whether a part was in service up to each stop, and whether one was in service after it.

    Some logs record a failure and leave the new part to be understood; others give its installation a row, days later.
    """
    first = stops.first
    came_out, went_in = stops.failed | stops.removed | stops.retired, stops.installed | stops.replaced
    gap = np.diff(stops.moment, prepend=np.nan)
    after_removal = ~first & np.roll(came_out & ~went_in, 1)
    after_retirement = after_removal & np.roll(stops.retired, 1)
    refilled = after_removal & went_in & ~came_out
    refills = refilled & stops.installed
    # Only a log that never goes from one failure to the next without an installation is sure to record them all.
    explicit = (
        not (~first & np.roll(stops.failed & ~went_in, 1) & ~refilled).any()
        and (refills & np.roll(stops.failed, 1)).any()
    )
    spans = gap[~first & ~refilled]
    brief = gap <= _LONGEST_WAIT * (np.median(spans) if len(spans) else np.inf)
    waiting = refilled & (brief | after_retirement | (explicit & refills))
    records.warn(
        stops.row[waiting & ~after_retirement], "the time since the old part came out was taken as a wait, not a life"
    )
    records.warn(
        stops.row[after_retirement & ~waiting], "follows a removal, so a new part was taken to have gone in then"
    )
    is_life = ~first & ~waiting
    warn_of_bare_replacements(records, stops.row[is_life & stops.replaced & ~stops.failed & ~stops.removed])
    records.warn(
        stops.row[is_life & stops.installed & ~came_out & ~stops.replaced],
        "an installation with no failure just before it was taken to end a life that had not failed",
    )
    empty = np.roll(first, -1) & ~went_in & (stops.retired | (explicit & stops.failed))
    records.warn(stops.row[empty], "no installation follows, so no part was taken to be in service after this")
    return is_life, ~empty
