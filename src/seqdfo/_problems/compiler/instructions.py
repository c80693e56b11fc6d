"""The LLVM text for each operation of an expression.

Every value is a vector of doubles, and a truth value is 0.0 or 1.0; LLVM removes the conversions.
V, B, I, L and P stand for vectors of N doubles, bits, 32-bit and 64-bit integers, and pointers. No
fast-math flag is set, so LLVM keeps the order of operations and the meaning of NaN.
"""

import re
from string import Template

from seqdfo._problems.compiler.expression import Untranslatable

_ARITHMETIC = {"add": "fadd", "subtract": "fsub", "multiply": "fmul", "divide": "fdiv"}
_COMPARISONS = {"less": "olt", "less_equal": "ole", "greater": "ogt", "greater_equal": "oge"}
_COMPARISONS |= {"equal": "oeq", "not_equal": "une"}
_INTRINSICS = {"absolute": "fabs", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_INTRINSICS |= {"arctan2": "atan2"} | {name: name for name in ("pow", "fma", "rint", "floor")}
_INTRINSICS |= {name: name for name in ("sqrt", "exp", "log10", "tan", "sinh", "cosh", "tanh")}

_SQRT_HALF = 0x3FE6A09E667F3BCD
_HELPERS = {
    "negative": ("x", "%r = fneg $V %x"),
    "positive": ("x", "%r = fadd $V %x, splat (double -0.0)"),
    "where": ("cab", "%t = fcmp une $V %c, zeroinitializer\n%r = select $B %t, $V %a, $V %b"),
    "exponent": (
        "x",
        f"""%bits = bitcast $V %x to $L
        %shifted = sub $L %bits, splat (i64 {_SQRT_HALF})
        %wide = ashr $L %shifted, splat (i64 52)
        %narrow = trunc $L %wide to $I
        %r = sitofp $I %narrow to $V""",
    ),
    "significand": (
        "x",
        f"""%bits = bitcast $V %x to $L
        %shifted = sub $L %bits, splat (i64 {_SQRT_HALF})
        %exponent = and $L %shifted, splat (i64 {-(2**52)})
        %rest = sub $L %bits, %exponent
        %r = bitcast $L %rest to $V""",
    ),
}
_HELPERS |= {
    name: ("ab", f"%t = fcmp {predicate} $V %a, %b\n%r = uitofp $B %t to $V")
    for name, predicate in _COMPARISONS.items()
}
# Returns q (quick) in the lanes where s (safe) holds, and the C library's value in the others.
_HELPERS |= {
    f"guarded_{name}": (
        "xqs",
        f"""%safe = fcmp une $V %s, zeroinitializer
        %all = call i1 @llvm.vector.reduce.and($B %safe)
        %likely = call i1 @llvm.expect(i1 %all, i1 true)
        br i1 %likely, label %quick, label %slow
        quick: ret $V %q
        slow: %library = call $V @llvm.{name}($V %x)
        %r = select $B %safe, $V %q, $V %library""",
    )
    for name in ("sin", "cos", "log")
}


def instruction(operation: str, operands: list[str]) -> str:
    """Return the LLVM instruction that applies an operation to these operands."""
    if operation in _ARITHMETIC:
        return f"{_ARITHMETIC[operation]} $V {', '.join(operands)}"
    if operation not in _INTRINSICS and operation not in _HELPERS:
        raise Untranslatable(f"the function {operation}")
    callee = f"llvm.{_INTRINSICS[operation]}" if operation in _INTRINSICS else f"{operation}.$N"
    return f"call $V @{callee}({', '.join(f'$V {operand}' for operand in operands)})"


def with_lanes(text: str, lanes: int) -> str:
    """Return LLVM text with $V, $B, $I, $L, $P and $N filled in for vectors of this length."""
    kinds = {"V": "double", "B": "i1", "I": "i32", "L": "i64", "P": "ptr"}
    types = {letter: f"<{lanes} x {kind}>" for letter, kind in kinds.items()}
    return Template(text).substitute(types, N=lanes)


def module(function: str) -> str:
    """Return the text of a whole LLVM module: the function, and the helpers that it calls."""
    called = sorted(set(re.findall(r"@(\w+)\.(\d+)\(", function)))
    return "\n".join([*(with_lanes(_helper(name), int(lanes)) for name, lanes in called), function])


def _helper(name: str) -> str:
    """Return the LLVM definition of the helper function with this name."""
    parameters, body = _HELPERS[name]
    listed = ", ".join(f"$V %{parameter}" for parameter in parameters)
    return f"define internal $V @{name}.$N({listed}) alwaysinline {{\n{body}\nret $V %r\n}}"
