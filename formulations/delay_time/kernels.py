"""Exact integrals of piecewise polynomials, in a time that does not depend on how many inspections they span.

A curve is `edges` from 0 upwards, and for each piece the coefficients of a polynomial in x, which runs from −1 to 1
across the piece. The last piece is a constant that stands for all later times. Row i of a curve's `moments` holds
∫₀ᵉ g(r)·(r/e)ᵏ dr up to e = edges[i]: against one polynomial, that does for all the small pieces near a singular 0.
"""

import math

import numpy as np

from formulations.numerics.arrays import Floats
from formulations.numerics.compiled import kernel

TERMS = 16
_ROOTS, _ROOT_WEIGHTS = np.polynomial.legendre.leggauss(TERMS)
_NODES, _WEIGHTS = (_ROOTS + 1) / 2, _ROOT_WEIGHTS / 2
_BINOMIAL = np.array([[math.comb(n, k) for k in range(TERMS)] for n in range(TERMS)], dtype=float)


@kernel
def _piece_at(edges: Floats, time: float) -> int:
    low, high = 0, len(edges) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if edges[middle] <= time:
            low = middle
        else:
            high = middle
    return low


@kernel
def _at_nodes(polynomial: Floats, start: float, span: float, out: Floats) -> None:
    """The polynomial at the Gauss nodes of x from `start` to `start + span`."""
    for node in range(TERMS):
        out[node] = 0.0
    for power in range(TERMS - 1, -1, -1):
        coefficient = polynomial[power]
        for node in range(TERMS):
            out[node] = out[node] * (start + span * _NODES[node]) + coefficient


@kernel
def _taylor(polynomial: Floats, x: float, out: Floats) -> None:
    """The polynomial's coefficients about x."""
    for power in range(TERMS):
        out[power] = polynomial[power]
    for done in range(TERMS - 1):
        for power in range(TERMS - 2, done - 1, -1):
            out[power] += x * out[power + 1]


@kernel
def _against_moments(taylor: Floats, moments: Floats, span: float) -> float:
    total = 0.0
    for power in range(TERMS - 1, -1, -1):
        total = total * span + taylor[power] * moments[power]
    return total


@kernel
def _extend_moments(
    edges: Floats, pieces: Floats, piece: int, start: Floats, reach: float, out: Floats, values: Floats
) -> None:
    """The moments up to `reach`, from those up to the `start` of the piece that it lies in."""
    left = edges[piece]
    _at_nodes(pieces[piece], -1.0, 2 * (reach - left) / (edges[piece + 1] - left), values)
    shrink = 1.0
    for power in range(TERMS):
        total = 0.0
        for node in range(TERMS):
            total += values[node] * _WEIGHTS[node]
            values[node] *= (left + (reach - left) * _NODES[node]) / reach
        out[power] = start[power] * shrink + total * (reach - left)
        shrink *= left / reach


@kernel
def running_moments(edges: Floats, pieces: Floats) -> Floats:
    moments, values = np.zeros((len(pieces), TERMS)), np.zeros(TERMS)
    for piece in range(len(pieces) - 1):
        _extend_moments(edges, pieces, piece, moments[piece], edges[piece + 1], moments[piece + 1], values)
    return moments


@kernel
def _half_convolution(
    f_edges: Floats, f: Floats, g_edges: Floats, g: Floats, g_moments: Floats, time: float, reach: float, work: Floats
) -> float:
    """∫ f(time − r)·g(r) dr from 0 to `reach`, which is at most time/2, so that time − edge is never rounded."""
    i = _piece_at(f_edges, time)
    if f_edges[i] == time:
        i -= 1
    j = _piece_at(g_edges, min(time - f_edges[i], reach))
    r, first, second = g_edges[j], work[0], work[1]
    scale = 2 / (f_edges[i + 1] - f_edges[i])
    _taylor(f[i], (time - f_edges[i]) * scale - 1, first)
    total = _against_moments(first, g_moments[j], -r * scale)
    while r < reach:
        f_end = time - f_edges[i]
        end = min(f_end, g_edges[j + 1], reach)
        f_scale, g_scale = 2 / (f_edges[i + 1] - f_edges[i]), 2 / (g_edges[j + 1] - g_edges[j])
        _at_nodes(f[i], (f_end - r) * f_scale - 1, (r - end) * f_scale, first)
        _at_nodes(g[j], (r - g_edges[j]) * g_scale - 1, (end - r) * g_scale, second)
        for node in range(TERMS):
            total += (end - r) * _WEIGHTS[node] * first[node] * second[node]
        r = end
        if r >= f_end:
            i -= 1
        if r >= g_edges[j + 1]:
            j += 1
    return total


@kernel
def convolution(
    f_edges: Floats, f: Floats, f_moments: Floats, g_edges: Floats, g: Floats, g_moments: Floats, times: Floats
) -> Floats:
    """∫₀ᵗ f(t − r)·g(r) dr at each time t above 0."""
    out, work = np.zeros(len(times)), np.zeros((2, TERMS))
    for index in range(len(times)):
        time = times[index]
        out[index] = _half_convolution(f_edges, f, g_edges, g, g_moments, time, time / 2, work)
        out[index] += _half_convolution(g_edges, g, f_edges, f, f_moments, time, time / 2, work)
    return out


@kernel
def _lattice_taylor(
    edges: Floats, f: Floats, piece: int, interval: float, first: float, last: float, work: Floats
) -> None:
    """Puts in work[0] the Taylor coefficients of f, summed over the times n·interval for n from `first` to `last`."""
    taylor, spread = work[0], work[1]
    scale, count = 2 / (edges[piece + 1] - edges[piece]), last - first + 1
    _taylor(f[piece], ((first + last) / 2 * interval - edges[piece]) * scale - 1, taylor)
    if count == 1:
        return
    # The lattice's central moments: blurred by one spacing, it is a uniform distribution `count` spacings wide.
    half = interval * scale / 2
    whole = 1.0
    for power in range(0, TERMS, 2):
        spread[power], blur = whole / (power + 1), 1.0
        whole *= (count * half) ** 2
        for lower in range(2, power + 1, 2):
            blur *= half * half
            spread[power] -= _BINOMIAL[power, lower] * spread[power - lower] * blur / (lower + 1)
    for power in range(TERMS):
        total = 0.0
        for extra in range(0, TERMS - power, 2):
            total += _BINOMIAL[power + extra, extra] * spread[extra] * taylor[power + extra]
        taylor[power] = count * total


@kernel
def _last_inspection_by(time: float, interval: float) -> float:
    count = np.floor(time / interval)
    return count - 1 if count * interval > time else count


@kernel
def lattice_sums(edges: Floats, f: Floats, interval: float, cuts: Floats) -> Floats:
    """Σ f(n·interval) over cuts[b] < n ≤ cuts[b + 1], for each b. The curve must end at 0."""
    out, work = np.zeros(len(cuts) - 1), np.zeros((2, TERMS))
    for block in range(len(out)):
        n = cuts[block] + 1
        while n <= cuts[block + 1] and n * interval < edges[-2]:
            piece = _piece_at(edges, n * interval)
            last = max(n, min(cuts[block + 1], _last_inspection_by(edges[piece + 1], interval)))
            _lattice_taylor(edges, f, piece, interval, n, last, work)
            out[block] += work[0, 0]
            n = last + 1
    return out


@kernel
def window_sums(
    f_edges: Floats,
    f: Floats,
    f_moments: Floats,
    g_edges: Floats,
    g: Floats,
    g_moments: Floats,
    interval: float,
    cuts: Floats,
) -> Floats:
    """Σ ∫₀ᵀ f(nT − r)·g(r) dr over cuts[b] < n ≤ cuts[b + 1], for each b and T = `interval`. f must end at 0."""
    out, work, moments = np.zeros(len(cuts) - 1), np.zeros((2, TERMS)), np.zeros(TERMS)
    piece = _piece_at(g_edges, interval)
    _extend_moments(g_edges, g, piece, g_moments[piece], interval, moments, work[0])
    for block in range(len(out)):
        n = cuts[block] + 1
        while n <= cuts[block + 1] and (n - 1) * interval < f_edges[-2]:
            start, end = (n - 1) * interval, n * interval
            piece = _piece_at(f_edges, start)
            last = min(cuts[block + 1], _last_inspection_by(f_edges[piece + 1], interval))
            if last >= n:  # all the windows inside one piece of f at once
                _lattice_taylor(f_edges, f, piece, interval, n, last, work)
                out[block] += _against_moments(work[0], moments, -2 * interval / (f_edges[piece + 1] - f_edges[piece]))
            else:
                # Rounded ends, not the interval itself, so that no spike of f falls between two windows.
                reach = end - start if n > 1 else end / 2
                out[block] += _half_convolution(f_edges, f, g_edges, g, g_moments, end, reach, work)
                if n == 1:
                    out[block] += _half_convolution(g_edges, g, f_edges, f, f_moments, end, reach, work)
            n = max(n, last) + 1
    return out
