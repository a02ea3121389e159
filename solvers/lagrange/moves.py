"""The compiled local search.

A move takes one to three assets out of the calendar, changes the periods of their visits, and puts them back, with each
part's jobs as its shortest path through the new visits. Ages are always kept. The limits are only priced, at one rate
up to a limit and a higher one beyond it, so that the search can pass through overloads.
"""

import math

import numpy as np
from numpy.typing import NDArray

from formulations.numerics.arrays import Floats, Indices, Singles
from formulations.numerics.compiled import borrowing_kernel
from solvers.lagrange.state import COST, LIMIT, LOAD, OVERLOAD, PENALTY, RATE, RUN, SLIDE, Calendar, Draft, Record
from solvers.lagrange.tables import BETWEEN, CLOSING, HOURS, OPENING, VISITS, Tables

Random = NDArray[np.uint64]
_PINNING = 0.75
# A counter that starts from a literal 0 has every kernel that it is passed to compiled twice.
_ZERO = 0.0


@borrowing_kernel
def search(
    tables: Tables,
    calendar: Calendar,
    draft: Draft,
    record: Record,
    shop: Floats,
    rewards: Singles,
    afresh: Indices,
    moves: int,
    temperature: float,
    random: Random,
) -> None:
    """Plan the assets `afresh` from all their periods, then try so many `moves`.

    `rewards`, unless empty, come off the cost of a job, by item and period.
    """
    horizon = tables.available.shape[1]
    for move in range(len(afresh) + moves):
        is_fresh = move < len(afresh)
        if is_fresh:
            size, draft.asset[0], draft.counts[0], draft.retimed[0] = 1, afresh[move], horizon, -1
            for period in range(horizon):
                draft.periods[0, period] = period
        else:
            size = _propose(calendar, draft, random)
        change, placed = 0.0, int(_ZERO)
        for slot in range(size):
            asset = draft.asset[slot]
            change += _book(shop, calendar.periods, calendar.hours, calendar.counts, asset, -1.0) - calendar.cost[asset]
        while placed < size and change < np.inf:
            if draft.retimed[placed] >= 0:
                _retime(tables, calendar, draft, shop, rewards, placed, temperature, random)
            _tidy(draft.periods, draft.counts, tables.available, placed, draft.asset[placed])
            _route(tables, calendar, draft, shop, rewards, placed, is_fresh, random)
            change += _book(shop, draft.periods, draft.hours, draft.counts, placed, 1.0) + draft.cost[placed]
            placed += 1
        if is_fresh or change <= 0 or change < -temperature * math.log(_uniform(random)):
            _adopt(tables.first_item, calendar, draft, record, size)
            if move >= len(afresh) - 1:
                _keep_if_best(tables.first_item, calendar, record, shop)
            continue
        for slot in range(size):
            if slot < placed:
                _book(shop, draft.periods, draft.hours, draft.counts, slot, -1.0)
            _book(shop, calendar.periods, calendar.hours, calendar.counts, draft.asset[slot], 1.0)


@borrowing_kernel
def _uniform(random: Random) -> float:
    """Vigna's xorshift*, from 0 up to 1."""
    state = random[0]
    state ^= state >> np.uint64(12)
    state ^= state << np.uint64(25)
    state ^= state >> np.uint64(27)
    random[0] = state
    return np.int64((state * np.uint64(0x2545F4914F6CDD1D)) >> np.uint64(11)) * 2.0**-53


@borrowing_kernel
def _propose(calendar: Calendar, draft: Draft, random: Random) -> int:
    """Fill the draft with a chain of assets, each making way for the one before. Gives its length."""
    horizon, assets = calendar.visited.shape
    asset, draw = int(_uniform(random) * assets), _uniform(random)
    chain = 1 if assets == 1 or draw < 0.5 else 2 if draw < 0.9 else 3
    size, vacated, entered = int(_ZERO), -1, -1
    while True:
        count = calendar.counts[asset]
        visit = int(_uniform(random) * count)
        for place in range(count):
            draft.periods[size, place] = calendar.periods[asset, place]
            visit = place if calendar.periods[asset, place] == entered else visit
        origin = calendar.periods[asset, visit] if count else int(_uniform(random) * horizon)
        shift = 1 + int(_uniform(random) ** 3 * (3 if _uniform(random) < 0.5 else horizon / 4 + 1))
        shift = shift if _uniform(random) < 0.5 else -shift
        if size and size == chain - 1 and _uniform(random) < 0.7:
            shift = vacated - origin  # into the place that the first asset left
        draft.asset[size], draft.counts[size], vacated = asset, count, vacated if size else origin
        draft.retimed[size] = -1
        if count and size == chain - 1 and _uniform(random) < (0.6 if size else 0.4):
            draft.retimed[size] = visit
            return size + 1
        if count and _uniform(random) < 0.15:  # the same visits, for the parts to share out again
            entered = origin
        else:
            entered = _vary(draft.periods, draft.counts, size, visit, shift, random)
        size += 1
        if size == chain or not 0 <= entered < horizon:
            return size
        for _ in range(min(2 * assets, 100)):
            asset = int(_uniform(random) * assets)
            if calendar.visited[entered, asset]:
                break
        if not calendar.visited[entered, asset] or asset == draft.asset[0] or asset == draft.asset[size - 1]:
            return size


@borrowing_kernel
def _vary(periods: Indices, counts: Indices, slot: int, visit: int, shift: int, random: Random) -> int:
    """Change the visits in a slot of the draft. Gives a period that one has moved into, or −1."""
    count, horizon, how = counts[slot], periods.shape[1] - 1, _uniform(random) * (0.75 if slot else 1.0)
    if not count or 0.75 <= how < 0.8:  # one more
        periods[slot, count], counts[slot] = int(_uniform(random) * horizon), count + 1
        return periods[slot, count]
    if how < 0.7:  # shift one, or a run of them
        low, high = visit, visit + 1
        if how > 0.55:
            low, high = int(_uniform(random) * high), high + int(_uniform(random) * (count - visit))
        for place in range(low, high):
            periods[slot, place] += shift
        return periods[slot, visit]
    if how < 0.75:  # one fewer
        periods[slot, visit] = -1
        return -1
    # Space a run evenly between its neighbours, with one more, as many or one fewer.
    high = visit + 1 + int(_uniform(random) ** 2 * (count - visit))
    number, entered = high - visit + int(_uniform(random) * 3) - 1, -1
    start = periods[slot, visit - 1] if visit else periods[slot, 0] - 2 * _uniform(random) * horizon / count
    end = periods[slot, high] if high < count else horizon + (_uniform(random) - 0.5) * horizon / count
    periods[slot, high - 1], periods[slot, count], counts[slot] = -1, -1, count + 1
    for place in range(number):
        entered = max(int(start + (end - start) * (place + 1) / (number + 1) + 2 * _uniform(random) - 0.5), 0)
        periods[slot, visit + place if visit + place < high else count] = entered
    return entered


@borrowing_kernel
def _retime(
    tables: Tables,
    calendar: Calendar,
    draft: Draft,
    shop: Floats,
    rewards: Singles,
    slot: int,
    noise: float,
    random: Random,
) -> None:
    """Move one visit, and slide those around it, with their present jobs, to the periods that suit the shop best.

    This is a shortest path through the run. A span that passes over a visit is priced as if only one end of it moved.
    """
    spans, periods, fares, gaps, way = tables.spans, calendar.periods, draft.fares, draft.gaps, draft.way
    asset, moved, horizon = draft.asset[slot], draft.retimed[slot], tables.available.shape[1]
    count, width = calendar.counts[asset], 2 * SLIDE + 1
    low = max(moved - int(_uniform(random) * (RUN // 2 + 1)), 0)
    high = min(moved + 1 + int(_uniform(random) * (RUN // 2)), count)
    for visit in range(low, high):
        for step in range(width):
            period, fare = periods[asset, visit] + step - SLIDE, np.inf
            if 0 <= period < horizon and tables.available[asset, period] and (visit != moved or step != SLIDE):
                fare = _charge(shop, HOURS, period, 0.0, calendar.hours[asset, visit]) + noise * _uniform(random)
                fare += _charge(shop, VISITS, period, 0.0, 1.0)
            fares[visit - low, step] = fare
        for step in range(2 * width - 1):
            in_order = visit == low or periods[asset, visit] - periods[asset, visit - 1] + step > 2 * SLIDE
            gaps[visit - low, step] = 0.0 if in_order else np.inf
    for item in range(tables.first_item[asset], tables.first_item[asset + 1]):
        last, start = -1, 0
        for visit in range(count + 1):
            if visit < count and not calendar.done[item, visit]:
                continue
            end = periods[asset, visit] if visit < count else horizon
            kind, length = OPENING if last < 0 else BETWEEN if visit < count else CLOSING, end - start
            if len(rewards) and low <= visit < high:
                for period in range(max(end - SLIDE, 0), min(end + SLIDE + 1, horizon)):
                    fares[visit - low, period - end + SLIDE] -= rewards[item, period]
            if low < visit < high and last == visit - 1:
                for step in range(2 * width - 1):
                    gaps[visit - low, step] += spans[item, kind, min(max(length + step - 2 * SLIDE, 0), horizon)]
            else:
                for step in range(width if low <= visit < high else 0):
                    fares[visit - low, step] += spans[item, kind, min(max(length + step - SLIDE, 0), horizon)]
                for step in range(width if low <= last < high else 0):
                    fares[last - low, step] += spans[item, kind, min(max(length - step + SLIDE, 0), horizon)]
            last, start = visit, end
            if last >= high:
                break
    for row in range(1, high - low):
        for step in range(width):
            best, origin = np.inf, SLIDE
            for before in range(width):
                through = fares[row - 1, before] + gaps[row, step - before + 2 * SLIDE]
                origin = before if through < best else origin
                best = min(through, best)
            fares[row, step], way[row, step] = fares[row, step] + best, origin
    chosen = 0
    for step in range(width):
        chosen = step if fares[high - low - 1, step] < fares[high - low - 1, chosen] else chosen
    for visit in range(high - 1, low - 1, -1):
        draft.periods[slot, visit] += chosen - SLIDE
        chosen = way[visit - low, chosen]


@borrowing_kernel
def _tidy(periods: Indices, counts: Indices, available: NDArray[np.bool_], slot: int, asset: int) -> None:
    """Put a slot's periods in order, without repeats or those that the asset cannot use."""
    kept = 0
    for visit in range(counts[slot]):
        period, place = periods[slot, visit], kept
        if 0 <= period < available.shape[1] and available[asset, period]:
            while place and periods[slot, place - 1] > period:
                place -= 1
            if not place or periods[slot, place - 1] != period:
                for later in range(kept, place, -1):
                    periods[slot, later] = periods[slot, later - 1]
                periods[slot, place] = period
                kept += 1
    counts[slot] = kept


@borrowing_kernel
def _route(
    tables: Tables,
    calendar: Calendar,
    draft: Draft,
    shop: Floats,
    rewards: Singles,
    slot: int,
    fresh: bool,
    random: Random,
) -> None:
    """Give each part in turn its shortest path through the slot's periods, and drop the periods that none takes.

    A move has chosen its visits, so their cost does not sway the parts; an asset planned `fresh` has yet to. The first
    parts would take all the room, so in many moves these are `pinned` to the visits that they have.
    """
    spans, periods, hours, done = tables.spans, draft.periods, draft.hours, draft.done
    paid, before, jobs, order = draft.paid, draft.before, draft.jobs, draft.order
    asset, visits, horizon, spent = draft.asset[slot], draft.counts[slot], tables.available.shape[1], 0.0
    first, parts = tables.first_item[asset], tables.first_item[asset + 1] - tables.first_item[asset]
    visit_cost, visit_hours = tables.visit_cost[asset], tables.visit_hours[asset]
    for visit in range(visits):
        hours[slot, visit], jobs[visit] = visit_hours, 0
    for part in range(parts):
        place = int(_uniform(random) * (part + 1))
        order[part] = order[place]
        order[place] = part
    pinned = 0
    if not fresh and visits == calendar.counts[asset] and _uniform(random) < _PINNING:
        pinned = parts - 1 - int(_uniform(random) ** 2 * parts)
    for turn in range(parts):
        part = order[turn]
        item = first + part
        job_cost, job_hours = tables.job_cost[item], tables.job_hours[item]
        best, last = spans[item, OPENING, horizon], -1
        for visit in range(visits):
            done[slot, visit, part] = False
            if turn < pinned:
                before[visit], last = last, visit if calendar.done[item, visit] else last
                continue
            period = periods[slot, visit]
            arrival, origin = spans[item, OPENING, period], -1
            for earlier in range(visit):
                through = paid[earlier] + spans[item, BETWEEN, np.uint64(period - periods[slot, earlier])]
                origin = earlier if through < arrival else origin
                arrival = min(through, arrival)
            arrival += job_cost + _charge(shop, HOURS, period, hours[slot, visit], job_hours)
            arrival -= rewards[item, period] if len(rewards) else 0.0
            if fresh and not jobs[visit]:
                arrival += visit_cost + _charge(shop, HOURS, period, 0.0, visit_hours)
                arrival += _charge(shop, VISITS, period, 0.0, 1.0)
            paid[visit], before[visit] = arrival, origin
            through = arrival + spans[item, CLOSING, horizon - period]
            last = visit if through < best else last
            best = min(through, best)
        following, kind = horizon, CLOSING
        while last >= 0:
            period = periods[slot, last]
            spent += job_cost + spans[item, kind, following - period] - (rewards[item, period] if len(rewards) else 0.0)
            hours[slot, last] += job_hours
            jobs[last] += 1
            done[slot, last, part] = True
            following, kind, last = period, BETWEEN, before[last]
        spent += spans[item, OPENING, following]
        if spent == np.inf:
            break
    kept = 0
    for visit in range(visits):
        if jobs[visit]:
            periods[slot, kept], hours[slot, kept], draft.visit[slot, kept] = (
                periods[slot, visit],
                hours[slot, visit],
                visit,
            )
            kept += 1
    draft.counts[slot], draft.cost[slot] = kept, spent + kept * visit_cost


@borrowing_kernel
def _charge(shop: Floats, kind: int, period: int, pending: float, more: float) -> float:
    """What is asked for `more` of a period's hours or visits, on top of its load and what is `pending`."""
    at = np.uint64(period)
    beyond = min(max(shop[LOAD, kind, at] + pending + more - shop[LIMIT, kind, at], 0.0), more)
    return shop[RATE, kind, at] * more + shop[PENALTY, kind, at] * beyond


@borrowing_kernel
def _book(shop: Floats, periods: Indices, hours: Floats, counts: Indices, row: int, sign: float) -> float:
    """Add a row's visits to the load, or with a sign of −1 take them away. Gives the change in what is asked."""
    asked, back = 0.0, min(sign, 0.0)
    for visit in range(counts[row]):
        period, length = periods[row, visit], hours[row, visit]
        asked += _charge(shop, HOURS, period, back * length, length) + _charge(shop, VISITS, period, back, 1.0)
        shop[LOAD, HOURS, period] += sign * length
        shop[LOAD, VISITS, period] += sign
    return sign * asked


@borrowing_kernel
def _adopt(first_item: Indices, calendar: Calendar, draft: Draft, record: Record, size: int) -> None:
    for slot in range(size):
        asset = draft.asset[slot]
        for visit in range(calendar.counts[asset]):
            calendar.visited[calendar.periods[asset, visit], asset] = False
        for visit in range(draft.counts[slot]):
            period = calendar.periods[asset, visit] = draft.periods[slot, visit]
            calendar.hours[asset, visit], calendar.visited[period, asset] = draft.hours[slot, visit], True
            for item in range(first_item[asset], first_item[asset + 1]):
                calendar.done[item, visit] = draft.done[slot, draft.visit[slot, visit], item - first_item[asset]]
        calendar.total[0] += draft.cost[slot] - calendar.cost[asset]
        calendar.counts[asset], calendar.cost[asset], record.changed[asset] = draft.counts[slot], draft.cost[slot], True


@borrowing_kernel
def _keep_if_best(first_item: Indices, calendar: Calendar, record: Record, shop: Floats) -> None:
    if not record.score[OVERLOAD] and calendar.total[0] >= record.score[COST]:
        return
    overload = 0.0
    for period in range(shop.shape[2]):
        for kind in (HOURS, VISITS):
            overload += max(shop[LOAD, kind, period] - shop[LIMIT, kind, period], 0.0)
    if overload < record.score[OVERLOAD] or (
        overload == record.score[OVERLOAD] and calendar.total[0] < record.score[COST]
    ):
        record.score[OVERLOAD], record.score[COST] = overload, calendar.total[0]
        for asset in range(len(calendar.counts)):
            if record.changed[asset]:
                record.changed[asset] = False
                for item in range(first_item[asset], first_item[asset + 1]):
                    for period in range(shop.shape[2]):
                        record.jobs[item, period] = False
                    for visit in range(calendar.counts[asset]):
                        record.jobs[item, calendar.periods[asset, visit]] = calendar.done[item, visit]
