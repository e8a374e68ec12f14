"""The commands for a class: the course for students, and marking for their teacher."""

import os
import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Option, Typer

from kmr._support.files import write_lines
from kmr._support.progress import notice
from kmr._support.text import clean_text
from kmr.cli import options
from kmr.cli.corpora import announce
from kmr.errors import KmrError
from kmr.testbed.corpus import ReadOptions

app = Typer()
_TAKES_A_VALUE = re.compile("--(?!no-|allow-)[^=]+")


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def lab(
    context: Context,
    folder: Annotated[
        str | None, Argument(metavar="DIR", help="Default: kmr-course, or the one you are in.")
    ] = None,
    launch: Annotated[bool, Option("--open/--no-open", help="Start JupyterLab.")] = True,
    export: Annotated[
        bool, Option("--export", help="Write the slides and an HTML copy to DIR/build instead.")
    ] = False,
) -> None:
    """Put the notebooks in a folder and open them. Files that you have changed are kept.

    Other options, such as --no-browser or --port=8890, go to JupyterLab.
    """
    from kmr.display.notebooks.course import copy_course, default_folder

    folder, passed_on = _folder_and_options([folder, *context.args] if folder else [])
    home = Path(folder).expanduser() if folder else default_folder()  # cmd.exe leaves ~ as it is
    for name in copy_course(home):
        notice(f"Kept your {name}. For this release's, rename yours and run kmr lab again.")
    notice(f"The course is in {home.resolve()}")
    if export:
        from kmr.display.notebooks.export import export_course

        notice(f"Wrote {export_course(home / 'notebooks', home / 'build')}")
    elif launch:
        from kmr.display.notebooks.lab import open_lab

        open_lab(home, *passed_on)


def _folder_and_options(words: list[str]) -> tuple[str | None, list[str]]:
    """Typer cannot tell DIR from the value of an option that only JupyterLab knows.

    >>> _folder_and_options(["--port", "8890", "--no-browser", "mine"])
    ('mine', ['--port', '8890', '--no-browser'])
    """
    for n, word in enumerate(words):
        if not word.startswith("-") and (n == 0 or not _TAKES_A_VALUE.fullmatch(words[n - 1])):
            return word, words[:n] + words[n + 1 :]
    return None, words


@app.command()
def grade(
    folder: Annotated[Path, Argument(help="A folder of rule files, or a course site's zip.")],
    corpus: options.CorpusName,
    output: Annotated[Path | None, Option("-o", "--output", help="A new .csv or .xlsx.")] = None,
    folds: Annotated[int, Option(min=2, help="Every pair is held out once.")] = 5,
    distortion: Annotated[int, Option(help="The distortion limit to decode at.")] = 6,
    format: options.Format = None,
    encoding: options.Encoding = None,
    korean_column: options.Column = None,
    english_column: options.Column = None,
    sheet: options.Column = None,
) -> None:
    """Score a class's rule files on a corpus, in one table. A broken file gets its error."""
    from kmr.testbed.corpus import load_corpus
    from kmr.testbed.corpus.export import _write_workbook, csv_text
    from kmr.testbed.workbench import grading

    _refuse_to_replace(output)
    suffix = output.suffix.lower() if output else ""
    if suffix in (".xls", ".xlsm", ".xlsb", ".ods", ".numbers"):
        raise KmrError("that format is not written; end the name in .csv or .xlsx", output)
    reading = ReadOptions(format, encoding, korean_column, english_column, sheet)
    loaded = load_corpus(corpus, reading)
    announce(loaded.report)
    table = grading.grade(folder, loaded, folds, distortion)
    print(clean_text(table.attrs["layout"]))

    shown = table.loc[:, "file":"gain_high"]
    shown = shown.assign(
        file=table.file.map(clean_text), rules=table.rules.astype("string").fillna("")
    )
    print(shown.to_string(index=False, na_rep="", float_format="{:.2f}".format))
    for column, label in ("warnings", ""), ("copy_of", "the same rules as "), ("error", "error: "):
        for name, text in zip(table.file, table[column], strict=True):
            if text:
                print(clean_text(f"{name}: {label}{text}"))
    if output:
        _refuse_to_replace(output)
        if suffix == ".xlsx":
            _write_workbook(table.round(4), output)
        else:  # Excel needs the byte-order mark, or it garbles Korean names.
            write_lines(output, ["\ufeff" + csv_text(table.round(4)).removesuffix("\n")])
        notice(f"Wrote {output}")


def _refuse_to_replace(output: Path | None) -> None:
    if output and os.path.lexists(output):
        raise KmrError("exists already, so it is left alone; choose another -o", output)
