"""Define `kmr score`, which compares anyone's translations."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from kmr._support.progress import notice, progress
from kmr._support.text import name_of, read_lines
from kmr.cli._outputs import check_output
from kmr.cli.experiments import _print_results
from kmr.cli.options import Encoding
from kmr.errors import KmrError


def score(
    references: Annotated[
        str, Argument(help="A file of correct translations, or test for test.en0, test.en1...")
    ],
    baseline: Annotated[str, Argument(help="The translations that gains are over.")],
    outputs: Annotated[list[str] | None, Argument(help="Other systems' translations.")] = None,
    table: Annotated[
        Path | None, Option("-o", "--output", help="Also write every column to this .csv.")
    ] = None,
    more: Annotated[
        list[str] | None,
        Option("-r", "--reference", help="A further file of references. May be repeated."),
    ] = None,
    tokenizer: Annotated[
        str | None, Option(help="One of sacrebleu's. Default: 13a; zh or char by the script.")
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Score files of translations, and test each one's gain over the first."""
    from kmr.testbed.corpus.export import write_csv
    from kmr.testbed.scoring.evaluate import Scorer

    systems = [baseline, *(outputs or ())]
    files = [file for name in (references, *(more or ())) for file in _reference_files(name)]
    if table:
        if table.suffix.lower() != ".csv":
            raise KmrError("-o takes a name that ends in .csv", table)
        check_output(table, files + systems)
    lines = _read_in_step(files + systems, encoding)
    # As in a corpus, a blank line means that the sentence lacks this reference.
    rows = zip(*(lines[file] for file in files), strict=True)
    first, *further = zip(*(sorted(row, key=lambda r: not r.strip()) for row in rows), strict=True)
    scorer = Scorer(first, [[r if r.strip() else None for r in rs] for rs in further], tokenizer)
    with progress("Scoring"):  # by number, since a file may be given twice
        results = scorer.compare({str(n): lines[file] for n, file in enumerate(systems)}, "0")
    results.insert(1, "distortion", None)
    results = results.assign(system=systems, corpus=references, seed=None, part=None)
    _print_results(results.assign(distortion="-"))
    if table:
        write_csv(results.round(4), table)
        notice(f"Wrote {table}")


def _reference_files(name: str) -> list[str]:
    """Find the files that a name means: its own, or else those that a corpus of that name has."""
    from kmr.testbed.corpus.languages import target_language
    from kmr.testbed.corpus.locate import reference_files

    if name == "-" or (Path(name).exists() and not Path(name).is_dir()):
        return [name]
    prefix = Path(name.removesuffix(".en"))
    found = list(map(str, reference_files(prefix, target_language("en"))))
    if found:
        notice(f"The references are {', '.join(found)}")
    return found or [name]


def _read_in_step(files: list[str], encoding: str | None) -> dict[str, list[str]]:
    """Read each file once, and check that all have as many lines as the first."""
    lines = {file: read_lines(file, encoding) for file in dict.fromkeys(files)}
    first, wanted = name_of(files[0]), len(lines[files[0]])
    if not any(map(str.strip, lines[files[0]])):
        raise KmrError("holds no reference", first)
    for file, its in lines.items():
        if len(its) != wanted:
            cause = f"has {len(its):,} lines, but {first} has {wanted:,}"
            raise KmrError(f"{cause}; each needs one line for each sentence", name_of(file))
    return lines
