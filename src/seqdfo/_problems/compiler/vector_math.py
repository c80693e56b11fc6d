"""sin, cos, log and integer powers in plain arithmetic, which runs on vector instructions.

The C library takes one value at a time, and these functions are most of the work in the
costliest problems. Arguments outside the range where the series are exact to rounding still go
to the C library: that is what the "guarded" operations do.
"""

import math
from typing import Any

import numpy as np

from seqdfo._problems.compiler.expression import Expression, where

# Each constant is split into parts, so that its product with an integer loses nothing.
_HALF_PI = (1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33)
_LOG_2 = (0.6931471805599453, 2.3190468138462996e-17)
_LARGEST_ANGLE = 1e9
_LARGEST_POWER = 32

# Taylor coefficients in the square of the argument; the first term left out is below 1e-17.
_SINE = [(-1) ** k / math.factorial(2 * k + 1) for k in range(1, 9)]
_COSINE = [(-1) ** k / math.factorial(2 * k) for k in range(9)]
_ARTANH = [2 / (2 * k + 1) for k in range(1, 11)]


def _fma(a: Any, b: Any, c: Any) -> Any:
    """Return the expression a * b + c, computed with a single rounding."""
    return Expression("fma", (a, b, c))


def _polynomial(coefficients: list[float], z: Any) -> Any:
    """Return the polynomial in z with these coefficients, lowest degree first, by Horner's rule."""
    value: Any = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        value = _fma(value, z, coefficient)
    return value


def _wave(x: Any, quarter_turns: int) -> Any:
    """Return sin(x + quarter_turns pi / 2), by writing x = k pi / 2 + r with |r| <= pi / 4."""
    k, r = np.rint(x * (2 / math.pi)), x
    for part in _HALF_PI:
        r = _fma(k, -part, r)
    sine = _fma(r * (r * r), _polynomial(_SINE, r * r), r)
    cosine = _polynomial(_COSINE, r * r)
    half_turns = (k + quarter_turns) * 0.5
    whole = np.floor(half_turns)
    value = where(half_turns == whole, sine, cosine)
    return where(whole * 0.5 == np.floor(whole * 0.5), value, -value)


def sin(x: Any) -> Expression:
    return Expression("guarded_sin", (x, _wave(x, 0), abs(x) < _LARGEST_ANGLE))


def cos(x: Any) -> Expression:
    return Expression("guarded_cos", (x, _wave(x, 1), abs(x) < _LARGEST_ANGLE))


def log(x: Any) -> Expression:
    """Return the expression for the natural logarithm of x.

    It writes x = 2^e (1 + u) with 1 + u in [sqrt(1/2), sqrt(2)), and uses log(1 + u) = 2 artanh(s)
    with s = u / (u + 2).
    """
    e, u = Expression("exponent", (x,)), Expression("significand", (x,)) - 1.0
    s = u / (u + 2.0)
    # 2 s = u - s u, so the rounding of s touches only the smaller terms.
    near_one = _fma(s, _fma(s * s, _polynomial(_ARTANH, s * s), -u), u)
    value = _fma(e, _LOG_2[0], _fma(e, _LOG_2[1], near_one))
    return Expression("guarded_log", (x, value, where(x > 1e-300, x < math.inf, 0.0)))


def power(base: Any, exponent: Any) -> Any:
    """Return base ** exponent, by repeated squaring if the exponent is a small constant integer."""
    varies = isinstance(exponent, Expression | np.ndarray)
    if varies or abs(exponent) > _LARGEST_POWER or exponent % 1:
        return Expression("pow", (base, exponent))
    if exponent < 0:
        return 1.0 / power(base, -exponent)
    if exponent < 2:
        return base if exponent else 1.0
    half = power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def maximum(a: Any, b: Any) -> Expression:
    return where(b > a, b, a)


def minimum(a: Any, b: Any) -> Expression:
    return where(b < a, b, a)


def sign(x: Any) -> Expression:
    return where(x > 0, 1.0, where(x < 0, -1.0, x))


REWRITES: dict[str, Any] = {f.__name__: f for f in (sin, cos, log, power, maximum, minimum, sign)}
