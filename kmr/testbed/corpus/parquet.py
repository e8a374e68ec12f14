"""Pairs from a Parquet file, as Hugging Face stores its data sets."""

from collections.abc import Iterator
from typing import Any

from kmr._support import limits
from kmr._support.text import TextFile, check_size
from kmr.errors import KmrError
from kmr.testbed.corpus.nested import read_records
from kmr.testbed.corpus.pairs import Reading, ReadOptions

_BATCH = 256  # a value stored once may fill every row, so the size is checked as rows come out


def read_parquet(file: TextFile, options: ReadOptions) -> Reading:
    """Read it as a table whose lines are its rows, counted from 1."""
    import pyarrow

    try:
        records = list(enumerate(_records(file), 1))
    except (pyarrow.ArrowException, OSError, OverflowError, ValueError) as error:
        cause = " ".join(str(error).split())[:200]
        raise KmrError(f"this Parquet file is damaged or cut short ({cause})", file.name) from None
    return read_records(records, file.name, "parquet", options)


def _records(file: TextFile) -> Iterator[dict[str, Any]]:
    from pyarrow.parquet import ParquetFile

    table = ParquetFile(file.binary())
    about = table.metadata
    if about.num_rows > limits.MAX_LINES:
        raise KmrError(f"over the limit of {limits.MAX_LINES:,} rows", file.name)
    groups = map(about.row_group, range(about.num_row_groups))
    check_size(sum(group.total_byte_size for group in groups), file.name)
    size = count = 0
    for batch in table.iter_batches(_BATCH, use_threads=False):
        size, count = size + batch.nbytes, count + len(batch)
        check_size(size, file.name)
        yield from batch.to_pylist()
    if count != about.num_rows:
        raise ValueError(f"{count:,} of its {about.num_rows:,} rows can be read")
