"""Normal and exponential variates, drawn with vector instructions.

NumPy's samplers take twenty times as long as the simulation that uses their numbers. Here 64 xoshiro128++ generators
(Blackman and Vigna) run side by side, and the logarithm, sine and cosine are series that are exact to single precision,
since a call to the maths library would keep the loops scalar. The casts keep Numba from widening to 64 bits.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from formulations.numerics.arrays import Singles
from formulations.numerics.compiled import kernel

GENERATORS = 64
_TILE = 64 * GENERATORS
f32: Any = np.float32
i32: Any = np.int32
u32: Any = np.uint32


@kernel
def _rotated(bits: Any, by: int) -> Any:
    return u32(u32(bits << u32(by)) | u32(bits >> u32(32 - by)))


@kernel
def random_bits(state: NDArray[np.uint32], rows: int) -> NDArray[np.uint32]:
    """The next `rows` outputs of each generator, whose four words are a column of `state`."""
    s0, s1, s2, s3 = state[0].copy(), state[1].copy(), state[2].copy(), state[3].copy()
    bits = np.empty((rows, GENERATORS), np.uint32)
    for row in range(rows):
        for lane in range(len(s0)):
            a, b, c, d = s0[lane], s1[lane], u32(s2[lane] ^ s0[lane]), u32(s3[lane] ^ s1[lane])
            bits[row, lane] = u32(_rotated(u32(a + s3[lane]), 7) + a)
            s0[lane], s1[lane], s2[lane], s3[lane] = a ^ d, b ^ c, c ^ u32(b << u32(9)), _rotated(d, 11)
    for lane in range(GENERATORS):
        state[0, lane], state[1, lane], state[2, lane], state[3, lane] = s0[lane], s1[lane], s2[lane], s3[lane]
    return bits


@kernel
def _exponential(bits: Any) -> Any:
    """−ln U. With U = m·2^e and m within a factor √2 of 1, ln m = 2·artanh((m − 1)/(m + 1))."""
    pattern = f32((f32(i32(bits >> u32(1))) + f32(0.5)) * f32(2.0**-31)).view(np.int32)
    exponent = i32(i32(pattern - i32(0x3F3504F3)) >> i32(23))
    mantissa = i32(pattern - i32(exponent << i32(23))).view(np.float32)
    s = (mantissa - f32(1)) / (mantissa + f32(1))
    q = s * s
    series = f32(2) + q * (f32(2 / 3) + q * (f32(2 / 5) + q * (f32(2 / 7) + q * f32(2 / 9))))
    return f32(exponent) * f32(-0.6931471805599453) - s * series


@kernel
def to_exponentials(bits: NDArray[np.uint32], values: Singles) -> None:
    for index in range(len(bits)):
        values[index] = _exponential(bits[index])


@kernel
def to_normals(bits: NDArray[np.uint32], values: Singles) -> None:
    """Box-Muller. The first half of `bits` gives radii; the second, angles within ±π/2 and a sign for the cosine."""
    half = len(bits) // 2
    angle_bits, sines = bits[half:], values[half:]
    for index in range(half):
        radius = np.sqrt(f32(2) * abs(_exponential(bits[index])))
        x = f32(i32(angle_bits[index])) * f32(np.pi * 2.0**-32)
        q = x * x
        sine = f32(-1 / 5040) + q * (f32(1 / 362880) + q * f32(-1 / 39916800))
        sine = x * (f32(1) + q * (f32(-1 / 6) + q * (f32(1 / 120) + q * sine)))
        cosine = f32(-1 / 720) + q * (f32(1 / 40320) + q * (f32(-1 / 3628800) + q * f32(1 / 479001600)))
        cosine = f32(1) + q * (f32(-1 / 2) + q * (f32(1 / 24) + q * cosine))
        values[index] = radius * (cosine if angle_bits[index] & u32(1) else -cosine)
        sines[index] = radius * sine


@kernel
def draw(state: NDArray[np.uint32], normals: Singles, exponentials: Singles) -> None:
    """Fill two flat arrays of whole rows, a tile at a time, so that the bits never leave the fastest cache."""
    for start in range(0, len(normals), _TILE):
        end = min(start + _TILE, len(normals))
        to_normals(random_bits(state, (end - start) // GENERATORS).ravel(), normals[start:end])
        to_exponentials(random_bits(state, (end - start) // GENERATORS).ravel(), exponentials[start:end])
