"""When the stops of one cycle fall, starting from any state of its parts.

Every stop does all the levels below its own and restarts their count, as a major service does. So the stops come in
runs: from the first stop of a level until the first of the next, that level and those below it keep the plan's rhythm.
"""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from optim.answers.programme import Cycle, Task
from optim.planning.clock import Clock, Moment, exact


@dataclass(frozen=True)
class Level:
    """Tasks of one interval, which is `multiple` times the shortest. The first level's price has the stop's in it."""

    tasks: Sequence[Task]
    multiple: int
    interval: Fraction
    price: Fraction


def levels_of(cycle: Cycle) -> list[Level]:
    """The plan is feasible, so its intervals are whole multiples but for rounding, which is settled downwards."""
    groups: dict[int, list[Task]] = {}
    multiple, before = 1, min(task.interval for task in cycle.tasks)
    for task in sorted(cycle.tasks, key=lambda task: task.interval):
        multiple, before = multiple * round(task.interval / before), task.interval
        groups.setdefault(multiple, []).append(task)
    base = min(exact(tasks[0].interval) / multiple for multiple, tasks in groups.items())
    prices = [math.fsum(task.price for task in tasks) for tasks in groups.values()]
    prices[0] += cycle.stop_price
    return [
        Level(tasks, multiple, multiple * base, Fraction(price))
        for (multiple, tasks), price in zip(groups.items(), prices, strict=True)
    ]


@dataclass(frozen=True)
class Nest:
    """A cycle's levels, whose tasks were `last` done on dates up to `start`."""

    levels: Sequence[Level]
    last: Mapping[str, datetime.date]
    start: datetime.date
    clock: Clock

    def stop_counts(self, end: int) -> list[int]:
        """How many stops each level's run has before the day `end`."""
        ends = [*(min(self.clock.day(first), Fraction(end)) for first in self._firsts[1:]), Fraction(end)]
        return [
            max(math.ceil((self.clock.elapsed(first.anchor, day) - first.after) / self.levels[0].interval), 0)
            for first, day in zip(self._firsts, ends, strict=True)
        ]

    def stops(self, end: int) -> Iterator[tuple[Fraction, int]]:
        """The day of each stop, and the index of its highest level."""
        for run, (first, count) in enumerate(zip(self._firsts, self.stop_counts(end), strict=True)):
            for number in range(count):
                highest = next(index for index in range(run, -1, -1) if number % self.levels[index].multiple == 0)
                yield self.clock.day(Moment(first.anchor, first.after + number * self.levels[0].interval)), highest

    @cached_property
    def _deadlines(self) -> list[Moment]:
        """For each level, when the first task of it or of a higher level falls due; the start, if that has passed."""
        deadlines: list[Moment] = []
        for level in reversed(self.levels):
            own = Moment(min(self.last[task.name] for task in level.tasks), level.interval)
            own = max(own, Moment(self.start, Fraction(0)), key=self.clock.day)
            deadlines.append(min([own, *deadlines[-1:]], key=self.clock.day))
        return deadlines[::-1]

    @cached_property
    def _firsts(self) -> list[Moment]:
        firsts = self._deadlines[:1]
        for index in range(1, len(self.levels)):
            firsts.append(self._first_stop(index, firsts[-1]))
        return firsts

    def _first_stop(self, index: int, before: Moment) -> Moment:
        """A level joins the last stop of a lower one, or those come forward to its own: whichever wastes less life."""
        lower, deadline = self.levels[:index], self._deadlines[index]
        day = self.clock.day(deadline)
        room = self.clock.elapsed(before.anchor, day) - before.after
        due_then = [level for level, due in zip(self.levels, self._deadlines, strict=True) if due == deadline]
        rate = sum(level.price / level.interval for level in due_then)

        def wasted(wait: Fraction) -> Fraction:
            return rate * (room - wait) + sum(level.price * (-wait / level.interval % 1) for level in lower)

        wait = min((room - room % level.interval for level in reversed(lower)), key=wasted)
        joined = Moment(before.anchor, before.after + wait)
        if wasted(wait) <= wasted(room):
            return joined
        # Two stops on one day would renew the same parts twice.
        last_stop = Moment(before.anchor, before.after + room - room % lower[0].interval)
        return last_stop if math.floor(self.clock.day(last_stop)) == math.floor(day) else deadline
