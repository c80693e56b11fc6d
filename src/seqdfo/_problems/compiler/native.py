"""Writes a program as LLVM text and compiles it, in process, for this processor."""

import ctypes
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import llvmlite.binding as llvm
import numpy as np

from seqdfo._problems.compiler import instructions
from seqdfo._problems.compiler.expression import Expression
from seqdfo._problems.compiler.program import LANES, ONE, Combine, Map, Program, X
from seqdfo._problems.compiler.vector_math import REWRITES

# Each operation of a long formula waits for the one before it. Wider vectors let the processor
# overlap several such chains, which halves the time of a long loop, but they compile more slowly.
_WIDE_LANES, _LONG_LOOP = 32, 512


class NativeFunction:
    """A program compiled to machine code. Call it with x, an array of n doubles, to get f(x)."""

    def __init__(self, program: Program) -> None:
        writer = _Writer(program)
        self._arrays = writer.arrays  # the machine code holds their addresses
        self._engine = _compile(instructions.module(writer.function()))
        # PYFUNCTYPE keeps the interpreter lock, so only one thread at a time uses the workspace.
        signature = ctypes.PYFUNCTYPE(ctypes.c_double, ctypes.c_char_p)
        self._call: Any = signature(self._engine.get_function_address("f"))

    def __call__(self, x: np.ndarray) -> float:
        return self._call(x.tobytes())

    @contextmanager
    def remembering(self, points: int) -> Iterator[None]:
        """In this context, cache the values at the latest `points` points."""
        plain, self._call = self._call, lru_cache(points)(self._call)
        try:
            yield
        finally:
            self._call = plain


def _compile(text: str) -> Any:
    """Compile an LLVM module for this processor, and return the engine that holds its code."""
    llvm.check_jit_execution()  # raises where running the code would crash
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    features = llvm.get_host_cpu_features()
    if features.get("avx2"):
        features["prefer-no-gather"] = True  # x86's gather is slower than single loads
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        cpu=llvm.get_host_cpu_name(), features=features.flatten(), jit=True
    )
    module = llvm.parse_assembly(text)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    passes = llvm.create_new_module_pass_manager()  # the default passes gain nothing here
    passes.add_always_inliner_pass()
    passes.add_sroa_pass()
    passes.add_instruction_combine_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    return engine


class _Writer:
    """Writes a program as the LLVM function `f`, with one loop for each stage.

    Values are passed around as their names in the LLVM text, such as "%v12". An argument `k` or
    `index` names the loop counter. `lanes` is the length of the vectors in the current loop.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.arrays: list[np.ndarray] = []
        self.lines: list[str] = []
        self.lanes = LANES
        workspace = np.ones(program.size + _WIDE_LANES)
        self.workspace = self.address(workspace)

    def function(self) -> str:
        """Return the LLVM text of the function."""
        self.write("define double @f(ptr %x) {", "%total = alloca $V", "%sum = alloca $V")
        x = self.emit(f"getelementptr double, ptr {self.workspace}, i32 {X}")
        self.write(f"call void @llvm.memcpy(ptr {x}, ptr %x, i64 {8 * self.program.n}, i1 0)")
        self.write("store $V zeroinitializer, ptr %total")
        for stage in self.program.stages:
            if isinstance(stage, Combine):
                self.combine(stage)
            elif any(stage is term for term in self.program.terms):
                self.sum(stage)
            else:
                self.map(stage)
        total = self.emit("load $V, ptr %total")
        f = self.emit(f"call double @llvm.vector.reduce.fadd(double 0.0, $V {total})")
        self.write(f"ret double {f}", "}")
        return "\n".join(self.lines)

    def map(self, stage: Map) -> None:
        """Write the loop that stores the values of a stage in the workspace.

        Its last vector may overrun into the space of later stages, which overwrite it.
        """
        self.lanes = _WIDE_LANES if stage.count >= _LONG_LOOP else LANES
        with self.loop("0", str(stage.count)) as k:
            self.store(_Body(self, k).operand(stage.expression), stage.start, k)
        self.lanes = LANES

    def sum(self, stage: Map) -> None:
        """Write the loop that adds the values of a stage to f."""
        with self.loop("0", str(stage.count)) as k:
            value = _Body(self, k).operand(stage.expression)
            real = self.emit(f"call $B @llvm.get.active.lane.mask(i32 {k}, i32 {stage.count})")
            self.add("%total", self.emit(f"select $B {real}, $V {value}, $V zeroinitializer"))

    def combine(self, stage: Combine) -> None:
        """Write the loops that compute a stage's weighted sums, with one row in each lane.

        The rows of a block are padded with zeros to the length of the longest.
        """
        blocks = [stage.rows[k : k + LANES] for k in range(0, len(stage.rows), LANES)]
        widths = [max(1, *map(len, block)) for block in blocks]
        ends = np.cumsum(widths)
        positions = np.full((ends[-1], LANES), ONE, dtype=np.int32)
        weights = np.zeros((ends[-1], LANES))
        for number, row in enumerate(stage.rows):
            block, lane = divmod(number, LANES)
            first = ends[block] - widths[block]
            span = slice(first, first + len(row)), lane
            positions[span], weights[span] = zip(*row, strict=True) if row else ((), ())
        limits = self.address(np.repeat(np.append(0, ends) * LANES, LANES).astype(np.int32))
        with self.loop("0", str(len(stage.rows))) as k:
            low = self.load("i32", "i32", limits, k)
            high = self.load("i32", "i32", limits, self.emit(f"add i32 {k}, {LANES}"))
            self.write("store $V zeroinitializer, ptr %sum")
            with self.loop(low, high) as j:
                values, factors = self.gather(positions.ravel(), j), self.column(weights.ravel(), j)
                self.add("%sum", self.emit(f"fmul $V {values}, {factors}"))
            self.store(self.emit("load $V, ptr %sum"), stage.start, k)

    @contextmanager
    def loop(self, low: str, high: str) -> Iterator[str]:
        """Write a loop over k = low, low + lanes, ... below high, and yield the name of k.

        The body, which the caller writes in this context, runs at least once.
        """
        name = f"loop{len(self.lines)}"
        self.write(f"br label %{name}.before", f"{name}.before: br label %{name}", f"{name}:")
        k = self.emit(f"phi i32 [{low}, %{name}.before], [%{name}.next, %{name}.step]")
        yield k
        self.write(f"br label %{name}.step", f"{name}.step: %{name}.next = add i32 {k}, $N")
        more = self.emit(f"icmp slt i32 %{name}.next, {high}")
        self.write(f"br i1 {more}, label %{name}, label %{name}.after", f"{name}.after:")

    def gather(self, positions: np.ndarray, k: str) -> str:
        """Write the cheapest load of the workspace at `positions[k : k + lanes]`."""
        if (np.diff(positions) == 1).all():
            return self.load("$V", "double", self.workspace, self.offset(k, positions[0]))
        table = self.padded(positions)
        blocks = table.reshape(-1, self.lanes)
        if (blocks == blocks[:, :1]).all():  # as in a dense matrix
            position = self.load("i32", "i32", self.address(table), k)
            one = self.load("<1 x double>", "double", self.workspace, position)
            return self.emit(
                f"shufflevector <1 x double> {one}, <1 x double> poison, $I splat (i32 0)"
            )
        indices = self.load("$I", "i32", self.address(table), k)
        pointers = self.emit(f"getelementptr double, ptr {self.workspace}, $I {indices}")
        return self.emit(
            f"call $V @llvm.masked.gather.v${{N}}f64.v${{N}}p0"
            f"($P {pointers}, i32 8, $B splat (i1 true), $V poison)"
        )

    def column(self, values: np.ndarray, k: str) -> str:
        """Write a load of the constants `values[k : k + lanes]`."""
        return self.load("$V", "double", self.address(self.padded(values.astype(float))), k)

    def load(self, kind: str, item: str, base: str, index: str) -> str:
        """Write a load of type `kind` from position `index` of an array of `item` at `base`."""
        pointer = self.emit(f"getelementptr {item}, ptr {base}, i32 {index}")
        return self.emit(f"load {kind}, ptr {pointer}, align 4")

    def store(self, value: str, start: int, k: str) -> None:
        """Write a store of a vector to the workspace at position `start + k`."""
        index = self.offset(k, start)
        pointer = self.emit(f"getelementptr double, ptr {self.workspace}, i32 {index}")
        self.write(f"store $V {value}, ptr {pointer}, align 8")

    def add(self, variable: str, value: str) -> None:
        """Write the addition of a vector to a local variable."""
        before = self.emit(f"load $V, ptr {variable}")
        after = self.emit(f"fadd $V {before}, {value}")
        self.write(f"store $V {after}, ptr {variable}")

    def offset(self, k: str, start: int) -> str:
        """Emit the addition of `start` to the index k, and return the name of the sum."""
        return self.emit(f"add i32 {k}, {start}")

    def address(self, array: np.ndarray) -> str:
        """Return a pointer to the array as LLVM text, and keep the array alive."""
        self.arrays.append(array)
        return f"inttoptr (i64 {array.ctypes.data} to ptr)"

    def emit(self, instruction: str) -> str:
        """Write an instruction, and return the name of its result."""
        name = f"%v{len(self.lines)}"
        self.write(f"{name} = {instruction}")
        return name

    def write(self, *lines: str) -> None:
        """Append lines of LLVM code, filling in the present vector width."""
        self.lines.extend(instructions.with_lanes(line, self.lanes) for line in lines)

    def padded(self, values: np.ndarray) -> np.ndarray:
        """Return the values with the last one repeated up to a multiple of the vector length."""
        return np.pad(values, (0, -len(values) % self.lanes), mode="edge")


class _Body:
    """Writes an expression as the body of one loop. Equal subexpressions are written once."""

    def __init__(self, writer: _Writer, k: str) -> None:
        self.writer, self.k = writer, k
        self.seen: dict[int, tuple[Any, str]] = {}  # holds each node, so that no id is reused
        self.written: dict[str, str] = {}

    def operand(self, node: Any) -> str:
        """Write the code for an expression, unless it is written, and return its value's name."""
        if id(node) not in self.seen:
            self.seen[id(node)] = node, self._write(node)
        return self.seen[id(node)][1]

    def _write(self, node: Any) -> str:
        """Emit the code for one node of an expression, and return the name of its value."""
        if not isinstance(node, Expression):
            if np.ndim(node):
                return self.writer.column(node, self.k)
            return f"splat (double 0x{struct.pack('>d', node).hex()})"
        if node.operation == "read":
            return self.writer.gather(node.arguments[0], self.k)
        if node.operation in REWRITES:
            return self.operand(REWRITES[node.operation](*node.arguments))
        text = instructions.instruction(node.operation, [self.operand(a) for a in node.arguments])
        if text not in self.written:
            self.written[text] = self.writer.emit(text)
        return self.written[text]
