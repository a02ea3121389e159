"""The best objective at each value of the variable along which a problem has its basins, and where it is near best."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from formulations.core.space import Integer
from formulations.numerics.arrays import Floats, Mask
from solvers.bayes.survey import Elites
from solvers.bayes.window import Window
from solvers.result import Profile
from solvers.run import Run

NEAR = 0.01
_FEWEST_PLACES, _SUBDIVISIONS = 36, 5
_WORTH_A_CLOSER_LOOK = 0.04
_ROUGH_EFFORT, _CLOSE_EFFORT, _LONG_EFFORT = 1 / 64, 1 / 16, 2
_SHORT_RUNS_MISLEAD = 0.003


class _Curve(NamedTuple):
    """Points of the unit cube in the order of their axis, and their values."""

    points: Floats
    values: Floats


def profile(run: Run, objective: float) -> Profile | None:
    """About the run's first start, whose reported objective is given. None if there is nothing to vary."""
    whole = Window.of(run)
    axis, variable = whole.axis, run.space.variables[whole.axis]
    if variable.low == variable.high:
        return None
    plan = np.array(run.space.to_unit(run.starts[0]))
    curve = _rough(whole, plan)
    close = _within(curve.values, _WORTH_A_CLOSER_LOOK) | (curve.points[:, axis] == plan[axis])
    curve.points[close], curve.values[close] = _tuned(whole, curve.points[close], plan)
    if len(between := _between(whole, curve)):
        points, values = map(np.concatenate, zip(curve, _tuned(whole, between, plan), strict=True))
        order = points[:, axis].argsort()
        curve = _Curve(points[order], values[order])
    sign = 1 if run.problem.sense == "minimize" else -1
    [short], [noise] = run.score(run.starts[:1], _CLOSE_EFFORT)
    if abs(short - sign * objective) > _SHORT_RUNS_MISLEAD * abs(objective) + min(2 * noise, NEAR * abs(objective) / 2):
        own = curve.points[:, axis] == plan[axis]
        curve.points[own] = plan
        close = own | _within(curve.values, 2 * NEAR)
        curve.values[close] = whole.score(whole.from_unit(curve.points[close]), _LONG_EFFORT).values

    def as_planned(value: float) -> float:
        return float(run.problem.decode(run.starts[0] | {variable.name: value})[variable.name])

    places = np.array([variable.from_unit(share) for share in curve.points[:, axis]])
    return {
        "variable": variable.name,
        "values": [as_planned(place) for place in places.tolist()],
        "objectives": (sign * curve.values).tolist(),
        "within_1_percent": [
            [
                as_planned(end)
                for end in ((math.ceil(low), math.floor(high)) if isinstance(variable, Integer) else (low, high))
            ]
            for low, high in near_best(places, curve.values)
        ],
    }


def near_best(places: Floats, values: Floats) -> Iterator[tuple[float, float]]:
    """The ranges over which the line through these points stays within 1% of its lowest."""
    level = values.min() + NEAR * abs(values.min())

    def end(inside: int, outside: int) -> float:
        if not 0 <= outside < len(places):
            return float(places[inside])
        share = (level - values[inside]) / (values[outside] - values[inside])
        return float(places[inside] + share * (places[outside] - places[inside]))

    for near, group in groupby(range(len(places)), key=lambda row: values[row] <= level):
        rows = list(group)
        if near:
            yield end(rows[0], rows[0] - 1), end(rows[-1], rows[-1] + 1)


def _within(values: Floats, share: float) -> Mask:
    return values <= values.min() + share * abs(values.min())


def _rough(whole: Window, plan: Floats) -> _Curve:
    """A short search at each edge of a stratum, among the simpler plans where there are any."""
    part = Window.of(whole.run, whole.run.problem.simpler_space())
    count = whole.strata * math.ceil(_FEWEST_PLACES / whole.strata)
    places = np.interp(np.linspace(0, 1, count + 1), np.linspace(0, 1, whole.strata + 1), whole.edges)
    places = np.union1d(_snapped(whole, places), plan[whole.axis])
    elites = _elites_at(part, places, _ROUGH_EFFORT)
    for guesses in (*(part.design(len(places)) for _ in range(3)), *([plan] if part.size == whole.size else [])):
        _offer_at(elites, places, guesses)
    _improve(elites, 9)
    found = whole.to_unit(whole.locate(part.points(elites.points)))
    found[:, whole.axis] = places
    return _Curve(found, elites.values)


def _between(whole: Window, curve: _Curve) -> Floats:
    """New points where the curve crosses 1%, and beside each floor that a narrow basin may bring within it."""
    places, near = curve.points[:, whole.axis], _within(curve.values, NEAR)
    padded = np.pad(curve.values, 1, constant_values=np.inf)
    floors = (curve.values <= np.minimum(padded[:-2], padded[2:])) & _within(curve.values, _WORTH_A_CLOSER_LOOK) & ~near
    added = [np.empty((0, whole.size))]
    for row in np.flatnonzero((near[:-1] != near[1:]) | floors[:-1] | floors[1:]).tolist():
        inner = np.linspace(places[row], places[row + 1], _SUBDIVISIONS + 1)[1:-1]
        inner = np.setdiff1d(_snapped(whole, inner), places)
        added.append(np.tile(curve.points[row + curve.values[row : row + 2].argmin()], (len(inner), 1)))
        added[-1][:, whole.axis] = inner
    return np.vstack(added)


def _tuned(whole: Window, points: Floats, plan: Floats) -> _Curve:
    places = points[:, whole.axis]
    elites = _elites_at(whole, places, _CLOSE_EFFORT)
    for guesses in (points, plan):
        _offer_at(elites, places, guesses)
    _improve(elites, 5)
    found = elites.points.copy()
    found[:, whole.axis] = places
    return _Curve(found, elites.values)


def _snapped(window: Window, places: Floats) -> Floats:
    variable = window.within.space.variables[window.axis]
    return np.array([variable.to_unit(variable.from_unit(place)) for place in places.tolist()])


def _elites_at(window: Window, places: Floats, effort: float) -> Elites:
    """With a stratum for each place."""
    return Elites(replace(window, edges=np.concatenate(([0], (places[:-1] + places[1:]) / 2, [1]))), effort)


def _offer_at(elites: Elites, places: Floats, guesses: Floats) -> None:
    shares = np.broadcast_to(guesses, elites.points.shape).copy()
    shares[:, elites.window.axis] = places
    elites.offer(elites.window.from_unit(shares))


def _improve(elites: Elites, rounds: int) -> None:
    for _ in range(rounds):
        if len(mothers := np.flatnonzero(np.isfinite(elites.values))):
            elites.offer(elites.children(mothers, move_along_axis=False))
