"""Define the `kmr` command. What it needs loads late, as `kmr.NAME` does, so that help is quick."""

import atexit
import errno
import gc
import io
import os
import sys
import warnings
from typing import Annotated

import typer

import kmr
from kmr._support.processes import using_helpers
from kmr._support.progress import notice, showing_progress
from kmr.cli import _diff, _report, _score, classroom, corpora, experiments, lines
from kmr.errors import KmrError

app = typer.Typer(
    help="Reorder Korean morphemes into English order, and measure what that does to translation.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for command in (
    lines.tag,
    lines.reorder,
    lines.translate,
    corpora.inspect,
    corpora.align,
    corpora.symmetrize,
    corpora.induce,
    experiments.run,
    _report.report,
    _score.score,
    _diff.diff,
    experiments.systems,
    experiments.export,
    experiments.cache,
):
    app.command()(command)
app.add_typer(classroom.app)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"kmr {kmr.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    pass


def main() -> None:
    gc.set_threshold(200_000)  # a corpus is millions of small objects, and none is in a cycle
    atexit.register(gc.freeze)  # or Python spends half a second looking for garbage as it ends
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    warnings.filterwarnings("ignore", module="kmr.testbed.corpus")  # `announce` says these
    warnings.showwarning = lambda message, *_, **__: notice(f"kmr: warning: {message}")
    try:
        with showing_progress(), using_helpers():
            app(prog_name="kmr")
    except KmrError as error:
        sys.exit(f"kmr: {error}")
    except MemoryError:
        sys.exit("kmr: out of memory; finished stages are cached, and will be reused")
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exiting fails again
        if error.errno == errno.EINVAL and not error.filename:  # a closed pipe, on Windows
            sys.exit(1)
        sys.exit(f"kmr: {KmrError(error.strerror or str(error), error.filename)}")
