"""Store what a long run gave as each sentence's n-gram counts, which hold none of its text.

A file is Parquet, with the version of its format in the metadata. It has a row for each system,
limit and sentence. To keep it small, counts that follow from one another are stored as differences.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from kmr._support.files import replacing
from kmr.analysis.sentence_type import SENTENCE_TYPES, sentence_type
from kmr.errors import KmrError
from kmr.sentence import FUNCTIONAL, Sentence
from kmr.testbed.corpus.split import PARTS
from kmr.testbed.runs.comparison import _counts
from kmr.testbed.scoring._count_columns import as_columns
from kmr.testbed.studies.parts import PackedPart
from kmr.testbed.studies.study import Study

FORMAT = 1
_FORMAT_KEY = b"kmr counts format"
_KEPT = ["corpus", "seed", "part", "limit_chosen", "system", "distortion", "fold", "line"]


def count(lines: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Turn rows of `translations` over folds into counts, with what slices them, and no text."""
    whole = PackedPart.join([study.analysed(part) for part in PARTS])
    tags = dict(zip((pair.korean for pair in whole.pairs), whole.korean, strict=True))
    # Under the fair protocol each fold has its own limit, so a system has just one output.
    outputs = lines.system if "limit_chosen" in lines else lines.system + lines.distortion.map(str)
    counts = _counts(lines.assign(system=outputs))
    first = lines[outputs == outputs.iloc[0]].reset_index(drop=True)
    about = _describe(first.korean.map(tags.__getitem__), first.fold)
    kept = lines.filter(_KEPT)
    tables = [
        kept[outputs == name].reset_index(drop=True).join(about).join(as_columns(counts, name))
        for name in counts.systems
    ]
    return pd.concat(tables, ignore_index=True)


def _describe(korean: pd.Series, folds: pd.Series) -> pd.DataFrame:
    """Give each sentence's length and type, and whether another fold has its content morphemes."""

    def content(sentence: Sentence) -> frozenset[str]:
        kept = (word for word in sentence if word.tag not in FUNCTIONAL)
        return frozenset(word.form for word in kept if word.form[0].isalnum())

    return pd.DataFrame(
        {
            "morphemes": korean.map(len),
            "type": korean.map(sentence_type).map(SENTENCE_TYPES),
            "twin": folds.groupby(korean.map(content)).transform("nunique") > 1,
        }
    )


def _predictions(rows: pd.DataFrame) -> Iterator[tuple[str, pd.Series]]:
    """Yield columns, each with a close guess at it from the columns that came before."""
    for n in range(1, 5):
        yield f"ngrams_{n}", (rows.output_words - n + 1).clip(lower=0)
    for n in range(2, 7):
        for side in "output", "reference":
            yield f"chrf_{side}_{n}", (rows[f"chrf_{side}_{n - 1}"] - 1).clip(lower=0)
        yield f"chrf_shared_{n}", rows[f"chrf_shared_{n - 1}"]


def write_counts(rows: pd.DataFrame, path: Path) -> None:
    """Write one run. A sentence's rows stand together, since systems often agree on it."""
    stored = rows.assign(**{name: rows[name] - guess for name, guess in _predictions(rows)})
    table = pa.Table.from_pandas(stored.sort_values("line", kind="stable"), preserve_index=False)
    table = table.replace_schema_metadata({_FORMAT_KEY: str(FORMAT)})
    with replacing(path) as scratch:
        parquet.write_table(table, scratch, compression="brotli")


def read_counts(path: Path) -> pd.DataFrame:
    """Read what `write_counts` wrote, with each system's rows together again."""
    try:
        table = parquet.read_table(path)
        version = int((table.schema.metadata or {})[_FORMAT_KEY])
    except (OSError, KeyError, ValueError) as error:
        raise KmrError(f"does not hold a run's counts ({error})", path) from error
    if version > FORMAT:
        raise KmrError("these counts need a newer release of kmr", path)
    rows = table.to_pandas()
    for name, guess in _predictions(rows):
        rows[name] += guess
    output = rows.groupby("line").cumcount()
    return rows.iloc[np.argsort(output, kind="stable")].reset_index(drop=True)
