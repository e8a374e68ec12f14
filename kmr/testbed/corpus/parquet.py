"""Read pairs from a Parquet file, as Hugging Face stores its data sets."""

from collections.abc import Iterator
from typing import IO, Any

from kmr._support import limits
from kmr._support.text import TextFile, check_size
from kmr.errors import KmrError
from kmr.testbed.corpus.nested import read_records
from kmr.testbed.corpus.pairs import Reading, ReadOptions

_BATCH = 65_536  # rows


def read_parquet(file: TextFile, options: ReadOptions) -> Reading:
    """Read it as a table whose lines are its rows, counted from 1."""
    return read_records(_numbered_records(file), file.name, "parquet", options)


def _numbered_records(file: TextFile) -> list[tuple[int, Any]]:
    import pyarrow

    try:
        return list(enumerate(_records(file), 1))
    except (pyarrow.ArrowException, OSError, OverflowError, ValueError) as error:
        cause = " ".join(str(error).split())[:200]
        raise KmrError(f"this Parquet file is damaged or cut short ({cause})", file.name) from None


def _records(file: TextFile) -> Iterator[dict[str, Any]]:
    from pyarrow.parquet import ParquetFile

    table = ParquetFile(content := file.binary())
    about = table.metadata
    if about.num_rows > limits.MAX_LINES:
        raise KmrError(f"over the limit of {limits.MAX_LINES:,} rows", file.name)
    _check_unpacked_size(content, about, file.name)
    count = 0
    for batch in table.iter_batches(_BATCH, use_threads=False):
        count += len(batch)
        yield from batch.to_pylist()
    if count != about.num_rows:
        raise ValueError(f"{count:,} of its {about.num_rows:,} rows can be read")


def _check_unpacked_size(content: IO[bytes], about: Any, file: str) -> None:
    """A text stored once may fill every row, so add up the lengths before any is copied out."""
    from pyarrow.parquet import ParquetFile

    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    check_size(sum(group.total_byte_size for group in groups), file)
    size = 0
    for number, group in enumerate(groups):
        chunks, rows = [group.column(at) for at in range(group.num_columns)], _BATCH
        widths = [max(8, about.schema.column(at).length) for at in range(len(chunks))]
        least = sum(chunk.num_values * width for chunk, width in zip(chunks, widths, strict=True))
        check_size(size + least, file)
        texts = [at for at, chunk in enumerate(chunks) if chunk.physical_type == "BYTE_ARRAY"]
        if any("DELTA" in name for at in texts for name in chunks[at].encodings):
            # These cannot be read as a dictionary, and any one row may be as large as its group.
            texts, rows = [], max(1, limits.MAX_FILE_BYTES // 8 // max(1, group.total_byte_size))
        table = ParquetFile(content, metadata=about, read_dictionary=texts)
        for batch in table.iter_batches(rows, [number], use_threads=False):
            size += sum(map(_unpacked_size, batch.columns))
            check_size(size, file)


def _unpacked_size(array: Any) -> int:
    from pyarrow import compute, types

    if types.is_dictionary(array.type) and not types.is_primitive(array.type.value_type):
        lengths = compute.binary_length(array.dictionary).take(array.indices)
        return 8 * len(array) + (compute.sum(lengths).as_py() or 0)
    if types.is_struct(array.type):
        return sum(map(_unpacked_size, array.flatten()))
    return _unpacked_size(array.values) if types.is_nested(array.type) else array.nbytes
