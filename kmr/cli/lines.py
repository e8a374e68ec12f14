"""The commands that give one line out for each line in."""

import sys
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, TypeVar

from typer import Option

from kmr.cli.options import Encoding, File, comma_list, rule_file
from kmr.corpus.tagged import stream_tagged
from kmr.corpus.text import stream_lines
from kmr.errors import KmrError
from kmr.processes import BATCH, map_in_processes, stream_batches

Tagged = Annotated[
    bool, Option("--tagged", help="The input is tagged already, as 학교|NNG 에|JKB.")
]
Item = TypeVar("Item")
_BATCH = 2000


def tag(file: File = "-", encoding: Encoding = None) -> None:
    """Split Korean into tagged morphemes."""
    from kmr.analysis.korean import tag_lines

    for batch in _batches(stream_lines(file, encoding), file):
        _print(tag_lines(batch))


def reorder(
    file: File = "-",
    rules: Annotated[str | None, Option(help="A rule file, or thesis (the default).")] = None,
    model: Annotated[
        str | None, Option(help="DIR/SYSTEM from a run, or tree for the model that ships with kmr.")
    ] = None,
    tagged: Tagged = False,
    only: Annotated[str | None, Option(help="Major types to switch on: PI,CI,CE,O.")] = None,
    explain: Annotated[
        bool, Option("--explain", help="Add a tab-separated account of every morpheme.")
    ] = False,
    encoding: Encoding = None,
) -> None:
    """Put Korean morphemes into English order."""
    from kmr.analysis.korean import tag_lines
    from kmr.reorder.by_rules import RuleReorderer
    from kmr.reorder.explain import reordered_lines
    from kmr.reorder.reordering import Reorderer

    reorderer: Reorderer
    analyse = tag_lines
    if model is None:
        reorderer = RuleReorderer(rule_file(rules or "thesis"))
    elif rules is None:
        from kmr.experiment.analysers import MORPHEMES
        from kmr.experiment.front_end import FrontEnd

        front_end = FrontEnd.load(model)
        reorderer = front_end.reorderer
        if front_end.analysis != MORPHEMES:
            analyse = front_end.analyse
    else:
        raise KmrError("give --rules or --model, not both")
    if only is not None:
        if not isinstance(reorderer, RuleReorderer):
            raise KmrError("--only switches types of rules, and this model has no rules")
        reorderer = RuleReorderer(reorderer.rules, comma_list(only.upper()))

    if tagged:
        sentences = stream_tagged(file, encoding)
    else:
        raw = _batches(stream_lines(file, encoding), file)
        sentences = (sentence for batch in raw for sentence in analyse(batch))
    separator = "\n    " if sys.stdout.isatty() else "\t"  # a person reads the account as a list
    work = partial(reordered_lines, reorderer, separator if explain else None)
    spread = map if _is_typed(file) else map_in_processes  # a helper's reply waits for more input
    for lines in spread(work, _batches(sentences, file, BATCH)):
        _print(lines)


def translate(
    model: Annotated[str, Option(help="DIR/SYSTEM from a run, or a moses.ini.")],
    file: File = "-",
    distortion: Annotated[
        int | None, Option(help="The distortion limit; 6, or that of the moses.ini.")
    ] = None,
    tagged: Tagged = False,
    encoding: Encoding = None,
) -> None:
    """Translate raw Korean into English. With a moses.ini, both sides are tokens."""
    from kmr.analysis.cleanup import clean_up
    from kmr.experiment.model import Model
    from kmr.smt import read_moses, unescape

    if Path(model).is_file() or model.endswith(".ini"):
        translator = read_moses(model)
        for lines in _batches(stream_lines(file, encoding), file):
            tokens = [list(map(unescape, line.split())) for line in lines]
            _print(" ".join(best.tokens) for best in translator.translate(tokens, distortion))
        return
    trained, limit = Model.load(model), 6 if distortion is None else distortion
    if tagged:
        for sentences in _batches(map(clean_up, stream_tagged(file, encoding)), file):
            _print(trained.translate_tagged(sentences, limit))
    else:
        for lines in _batches(stream_lines(file, encoding), file):
            _print(trained.translate(lines, limit))


def _batches(items: Iterable[Item], file: str, size: int = _BATCH) -> Iterator[list[Item]]:
    """Many lines at a time for speed, but one at a time for a person who is typing."""
    return stream_batches(items, 1 if _is_typed(file) else size)


def _is_typed(file: str) -> bool:
    return file == "-" and sys.stdin.isatty()


def _print(lines: Iterable[object]) -> None:
    sys.stdout.writelines(f"{line}\n" for line in lines)
    sys.stdout.flush()
