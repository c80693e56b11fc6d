"""Reads and writes trace files: Parquet, one row for each run, as docs/results.md describes."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from seqdfo._errors import InputError
from seqdfo._files import replacing

FORMAT_VERSION = 2
_READABLE = ("1", "2")
_VERSION_KEY = b"seqdfo_trace_format"
_ORIGIN_KEY = b"seqdfo_origin"
_RUNS_PER_GROUP = 200  # written at a time, so memory does not grow with the number of seeds
_SCHEMA = pa.schema(
    {
        "name": pa.string(),
        "n": pa.int64(),
        "variance": pa.float64(),
        "seed": pa.int64(),
        "solver": pa.string(),
        "evaluations": pa.int64(),
        "iterations": pa.int64(),
        "accepted": pa.int64(),
        "true_values": pa.int64(),
        "f0": pa.float64(),
        "final_f": pa.float64(),
        "final_delta": pa.float64(),
        "stop": pa.string(),
        "trace_evaluations": pa.list_(pa.int64()),
        "trace_f": pa.list_(pa.float64()),
        "bin_delta": pa.list_(pa.float64()),
        "bin_decisions": pa.list_(pa.int64()),
        "bin_observations": pa.list_(pa.float64()),
        "error": pa.string(),
    }
)
# Only the trace files of simulations have these columns.
REPLICATIONS = ["start_replications", "final_replications", "best_replications"]
SCALAR_COLUMNS = _SCHEMA.names[: _SCHEMA.names.index("trace_evaluations")]


class DamagedTrace(InputError):
    """A trace file is truncated or corrupt. It is safe to overwrite it."""


def write_traces(
    path: Path, runs: Iterable[dict[str, Any]], origin: dict[str, Any], simulated: bool = False
) -> None:
    """Write the runs to a trace file, with `origin`, which says what produced them, as metadata."""
    runs, stated = iter(runs), json.dumps(origin, sort_keys=True)
    further = [pa.field(name, pa.list_(pa.float64())) for name in REPLICATIONS if simulated]
    metadata = {_VERSION_KEY: str(FORMAT_VERSION), _ORIGIN_KEY: stated}
    schema = pa.schema([*_SCHEMA, *further], metadata)
    options = {"compression": "zstd", "use_dictionary": False, "write_page_checksum": True}
    with replacing(path) as draft, pq.ParquetWriter(draft, schema, **options) as writer:
        while group := list(islice(runs, _RUNS_PER_GROUP)):
            writer.write_table(pa.Table.from_pylist(group, schema))


def read_traces(path: Path) -> pa.Table:
    with _opened(path) as file:
        return file.read(use_threads=False)


def read_origin(path: Path) -> dict[str, Any] | None:
    """Return the metadata on what produced a trace file, or None for format 1, which has none."""
    with _opened(path) as file:
        return json.loads(file.schema_arrow.metadata.get(_ORIGIN_KEY, "null"))


@contextmanager
def _opened(path: Path) -> Iterator[pq.ParquetFile]:
    """Open a trace file. Raise InputError if it is damaged or has an unknown format version."""
    remedy = "Delete the file and run the workflow again, which writes it anew."
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            version = (file.schema_arrow.metadata or {}).get(_VERSION_KEY, b"none").decode()
            if version not in _READABLE:
                raise InputError(
                    f"The trace file {path} has format version {version}, and this seqdfo reads "
                    f"up to {FORMAT_VERSION}. Upgrade seqdfo to keep it. Otherwise: {remedy}"
                )
            yield file
    except (pa.ArrowException, OSError, UnicodeDecodeError, json.JSONDecodeError) as error:
        raise DamagedTrace(f"The trace file {path} is truncated or damaged. {remedy}") from error
