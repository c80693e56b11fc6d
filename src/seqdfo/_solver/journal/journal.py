"""A run's journal: its problem, then one line a call. docs/minimize.md gives the format."""

import hashlib
import json
import math
import reprlib
import uuid
import warnings
import zlib
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from seqdfo._errors import InputError
from seqdfo._solver.inputs.options import Options
from seqdfo._solver.inputs.prior import joined, prior_from_calls
from seqdfo._solver.journal.file import HEADER, JournalFile
from seqdfo._solver.methods.protocol import Batch


class Diverged(Exception):
    """The method asks for other points than it did when the journal was written."""

    def __init__(self, journal: "Journal") -> None:
        self.journal = journal


class Entry(NamedTuple):
    """One call."""

    x: bytes
    seed: int | None
    value: float

    def fits(self, batch: Batch, row: int) -> bool:
        if row >= len(batch.points):
            return False
        seed = None if batch.seeds is None else batch.seeds[row]
        return self.seed == seed and self.x == batch.points[row].tobytes()


class Journal:
    """A batch is known by its position: the number of calls that the method had made before."""

    def __init__(self, path: Path, options: Options, has_trials: bool) -> None:
        self.path, self.rng = path, options.rng
        self.name = uuid.uuid4().hex if has_trials else None  # by which trials know their run
        self._problem = options.problem()
        self.prior = self._given_prior = options.prior  # a restart adds its own calls
        self.calls = self.failures = 0  # of all that it held when it was opened
        self.best = self.origin = options.x0  # the latest current point, and the method's first
        self.start = 0  # the position from which it can be replayed
        self.budgets: dict[int, int] = {}  # by position
        self.final_calls: Counter[int] = Counter()  # by the position after which they count
        self._batches: dict[int, dict[int, Entry]] = defaultdict(dict)
        self._finals: dict[int, list[tuple[int, Entry]]] = defaultdict(list)
        self._loaded: list[Entry] = []
        self._noise_states: set[str] = set()
        self._latest = -1  # the position of the method's last batch
        self._notes: dict[str, Any] = {}  # for the next line
        self.file = JournalFile(path)
        try:
            self._open(options)
        except BaseException:
            self.close()
            raise

    def recall(self, position: int, batch: Batch) -> dict[int, float]:
        """The values that it holds of the method's batch, by row."""
        calls = self._batches.pop(position, {})
        skipped = len(calls) < len(batch.points) and self._batches
        if skipped or not all(call.fits(batch, row) for row, call in calls.items()):
            raise Diverged(self)
        return {row: call.value for row, call in calls.items()}

    def recall_final(self, position: int, x: np.ndarray) -> dict[int, float]:
        """Likewise of a final estimate at x."""
        return {row: call.value for row, call in self._finals[position] if call.x == x.tobytes()}

    @property
    def former_name(self) -> str:
        """That of trials which were handed out before journals had an id."""
        marks = self.path.resolve(), self._problem, self._state, self.start
        return hashlib.sha256(ascii(marks).encode()).hexdigest()

    def holds_final(self, row: int, call: Entry) -> bool:
        """Whether a final estimate has a value for this row, x and seed."""
        return any((row, call[:2]) == (r, c[:2]) for rows in self._finals.values() for r, c in rows)

    def note_noise(self, states: list[str]) -> None:
        """`states` are those that the generators of f's noise had at this process's first call."""
        if self._noise_states.intersection(states):
            warnings.warn(
                f"fun's random generator starts as it did when the journal {self.path} was begun "
                "or resumed, so the same noise is drawn again. Leave that generator unseeded, or "
                "let fun take a seed and pass paired=True.",
                stacklevel=1,
            )
        self._notes["noise"] = states

    @property
    def replaying(self) -> bool:
        return bool(self._batches)

    def restart(self) -> None:
        """Give up the replay: the method starts anew from the best point."""
        warnings.warn(
            f"The journal {self.path} cannot be replayed: this version of seqdfo, or this machine, "
            f"asks for other points. Its {self.calls} calls are kept and count against the budget, "
            "and they guide the run, which goes on from the best point that it holds.",
            stacklevel=1,
        )
        self._restart(self.calls - self.final_calls.total())
        self._notes |= {"restart": self.start, "best": self.best.tolist()}

    def work_starts(self, x: np.ndarray) -> None:
        """Calls are about to be made, with x as the current point."""
        self.file.work_starts()
        if not self.replaying and not np.array_equal(x, self.best):
            self.best, self._notes["best"] = x, x.tolist()

    def write(self, position: int, final: bool, budget: int, row: int, call: Entry) -> None:
        line = {"batch": position, "final": final, "budget": budget, "row": row}
        outcome = (
            {"value": call.value}
            if math.isfinite(call.value)
            else {"value": None, "failed": str(call.value)}
        )
        place = {"x": np.frombuffer(call.x).tolist(), "seed": call.seed}
        self.file.append(line | place | outcome | self._notes)
        self._notes = {}
        if final:
            self._finals[position].append((row, call))

    def close(self) -> None:
        self.file.close()

    def _open(self, options: Options) -> None:
        self._state = json.dumps(self.rng.bit_generator.state, default=np.ndarray.tolist)
        records = self.file.read()
        header = next(records, None)
        if header is None:
            header = HEADER | {"problem": self._problem, "rng": self._state}
            self.file.append(header | ({"id": self.name} if self.name else {}))
            return
        self.name = header.get("id", str(header["check"]))
        self._compare(header["problem"])
        if header["rng"] != self._state:
            if options.seeded:
                raise InputError(f"The journal {self.path} is of a run with another rng.")
            self._state = header["rng"]
            self.rng = _generator(json.loads(self._state))
        for record in records:
            self._load(record)
        if options.budget < self.calls:
            raise InputError(
                f"The journal {self.path} holds {self.calls} calls, "
                f"which is more than the budget of {options.budget}."
            )

    def _compare(self, stored: dict[str, Any]) -> None:
        for name in stored | self._problem:
            if (value := stored.get(name)) != self._problem.get(name):
                raise InputError(
                    f"The journal {self.path} is of another problem: its {name} is "
                    f"{reprlib.repr(value)}, not {reprlib.repr(self._problem.get(name))}."
                )

    def _load(self, record: dict[str, Any]) -> None:
        if "best" in record:
            self.best = np.array(record["best"], dtype=float)
        if "restart" in record:
            self._restart(record["restart"])
        value = float(record.get("failed", record["value"]))
        call = Entry(np.array(record["x"], dtype=float).tobytes(), record["seed"], value)
        position = record["batch"]
        self._loaded.append(call)
        self._noise_states.update(record.get("noise", ()))
        self.calls += 1
        self.failures += "failed" in record
        if record["final"]:
            self._finals[position].append((record["row"], call))
            # A run that stopped within a replay must not change the past of later replays.
            self.final_calls[max(position, self._latest)] += 1
        else:
            self._batches[position][record["row"]] = call
            self.budgets[position], self._latest = record["budget"], position

    def _restart(self, position: int) -> None:
        self.start, self.origin = position, self.best
        self.rng = np.random.default_rng([zlib.crc32(self._state.encode()), position])
        self._batches.clear()
        calls = [(np.frombuffer(x), seed, value) for x, seed, value in self._loaded]
        own = prior_from_calls(calls, len(self.origin))
        self.prior = joined(self._given_prior, own) if self._given_prior else own
        self.prior = self.prior._replace(best=self.origin)


def _generator(state: dict[str, Any]) -> np.random.Generator:
    bits = getattr(np.random, state["bit_generator"])()
    bits.state = state
    return np.random.Generator(bits)
