"""The commands that read a corpus, align it, and learn rules from it."""

import tempfile
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import kmr
from kmr._support.progress import notice
from kmr.align.symmetrize import DEFAULT_HEURISTIC
from kmr.analysis._language import source_language
from kmr.cli import options
from kmr.errors import KmrError
from kmr.testbed.corpus import Corpus, ReadOptions
from kmr.testbed.corpus.report import Report, name_lines


def inspect(
    corpus: options.CorpusName,
    dropped: Annotated[
        Path | None, Option(help="Also list every dropped line in this CSV.")
    ] = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    korean_column: options.Column = None,
    english_column: options.Column = None,
    sheet: options.Column = None,
    target_language: options.TargetLanguage = "en",
    language: options._Language = "ko",
) -> None:
    """Show how a corpus is read: its format, encoding and columns, and what is dropped and why."""
    from kmr.testbed.corpus.export import write_csv

    columns = korean_column, english_column, sheet
    reading = ReadOptions(format, encoding, *columns, target_language, language)
    pairs, report = kmr.read_pairs(corpus, reading)
    print(report)
    for pair in pairs[:1]:
        print(f"{'First pair':<15}{pair.tagged or pair.korean} ||| {pair.english}")
    if dropped:
        if dropped.exists():
            raise KmrError("exists already, so it is left alone; choose another name", dropped)
        write_csv(report.to_frame(), dropped)


def align(
    corpus: options.CorpusName,
    output: Annotated[Path, Option("-o", "--output", help="The folder to write.")],
    aligner: options.Aligner = "eflomal",
    heuristic: options.Heuristic = DEFAULT_HEURISTIC,
    seed: options.Seed = 1,
    format: options.Format = None,
    encoding: options.Encoding = None,
    korean_column: options.Column = None,
    english_column: options.Column = None,
    sheet: options.Column = None,
    target_language: options.TargetLanguage = "en",
    language: options._Language = "ko",
) -> None:
    """Align a corpus (of a split folder, its train part). Writes tokens, A3 files and links."""
    from kmr._support.files import write_lines
    from kmr.align.a3 import write_a3
    from kmr.align.pharaoh import write_pharaoh
    from kmr.testbed.runs.output_folder import OutputFolder

    settings = kmr.Settings(aligner=aligner, heuristic=heuristic, seed=seed)
    columns = korean_column, english_column, sheet
    reading = ReadOptions(format, encoding, *columns, target_language, language)
    pairs, report = kmr.read_pairs(corpus, reading)
    announce(report)
    names = [f"corpus.{language}", "corpus.en", f"{language}-en.A3.final"]
    names += [f"en-{language}.A3.final", f"aligned.{heuristic}"]
    folder = OutputFolder(output)
    folder.check(names)
    train = pairs[: report.parts.get("train")]
    whole = Corpus(report.name, train, [], [], report, language=source_language(language))
    study = kmr.Study(whole, settings)
    korean, english = study.packed("train").korean.map_words(str), study.packed("train").english
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, name) for name in names]
        write_lines(paths[0], map(" ".join, korean))
        write_lines(paths[1], map(" ".join, english))
        write_a3(paths[2], paths[3], korean, english, study.directions)
        write_pharaoh(paths[4], study.packed_links)
        folder.write({path.name: path.read_bytes() for path in paths})
    notice(f"Wrote the links of {len(korean):,} pairs to {output}")


def symmetrize(
    ko_en: Annotated[
        Path, Argument(help="A Pharaoh file, or the A3 file with Korean second lines.")
    ],
    en_ko: Annotated[Path, Argument(help="The other direction, in the same format.")],
    heuristic: options.Heuristic = DEFAULT_HEURISTIC,
) -> None:
    """Join two one-way alignments. Prints Pharaoh links, Korean first, from 0.

    Two Pharaoh files may come in either order. Both must have the Korean position first.
    """
    from kmr.align.a3 import _are_a3, symmetrize_a3
    from kmr.align.alignment import Directions
    from kmr.align.pharaoh import _korean_chose_first, format_links, read_pharaoh

    if _are_a3(ko_en, en_ko):
        joined = symmetrize_a3(ko_en, en_ko, heuristic)
    else:
        files = _korean_chose_first([read_pharaoh(ko_en), read_pharaoh(en_ko)], [ko_en, en_ko])
        joined = Directions.of(*files).links(heuristic)
    for links in joined:
        print(format_links(links))


def induce(
    corpus: options.CorpusName,
    output: Annotated[Path, Option("-o", "--output", help="The rule file to write.")],
    method: Annotated[str, Option(help="thesis, gain or precedence.")] = "thesis",
    aligner: options.Aligner = "eflomal",
    heuristic: options.Heuristic = DEFAULT_HEURISTIC,
    seed: options.Seed = 1,
    alignments: options.Alignments = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    korean_column: options.Column = None,
    english_column: options.Column = None,
    sheet: options.Column = None,
    max_rules: Annotated[
        int | None, Option(min=1, help="For the method precedence; 200 by default.")
    ] = None,
    language: options._Language = "ko",
) -> None:
    """Learn rules from a corpus's training part, so that its test part stays unseen."""
    from kmr.rules.notation import is_unedited
    from kmr.testbed.corpus import load_training
    from kmr.testbed.reorderers.precedence.notation import write_precedence

    if output.exists() and not is_unedited(output):
        raise KmrError(
            "holds work that is not kmr's, so it is left alone; choose another -o", output
        )
    settings = kmr.Settings(
        aligner=aligner, heuristic=heuristic, seed=seed, alignments=tuple(alignments or ())
    )
    reading = ReadOptions(format, encoding, korean_column, english_column, sheet, language=language)
    loaded = load_training(corpus, reading)
    announce(loaded.report)
    rules: Any = kmr.induce(kmr.Study(loaded, settings), method, max_rules)
    if not rules:
        raise KmrError("no rule has enough evidence; the corpus is too small", loaded.name)
    (write_precedence if method == "precedence" else kmr.write_rules)(rules, output)
    notice(f"Wrote {len(rules):,} rules to {output}")


def announce(report: Report) -> None:
    """The short form of the report; `kmr inspect` gives the long one."""
    parts = ", ".join(f"{size:,} {part}" for part, size in report.parts.items())
    notice(f"Read {report.name}: {parts or f'{report.kept:,} pairs'}")
    for group in report.summary()["dropped"]:
        notice(f"Dropped {group['file']}, {name_lines(group['lines'])}: {group['reason']}")
    for warning in report.warnings:
        notice(f"kmr: warning: {warning}")
