"""The commands that give one line out for each line in."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from typer import Option

import kmr
from kmr._support.processes import BATCH, map_in_processes, stream_batches
from kmr._support.progress import notice
from kmr._support.text import is_typed, name_of, stream_lines
from kmr.analysis._language import KANA, KOREAN, SourceLanguage, in_language, source_language
from kmr.analysis.morphemes import parse_line
from kmr.cli._outputs import check_output
from kmr.cli.options import TRANSCRIBE_HELP, Encoding, File, _Language, comma_list, reorderer_in
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.corpus.tagged import block_format, parse_tagged, stream_tagged

if TYPE_CHECKING:
    from kmr.testbed.reorderers.rule_files import AnyRuleReorderer

Tagged = Annotated[
    bool, Option("--tagged", help="The input is tagged already, as 학교|NNG 에|JKB.")
]
Item = TypeVar("Item")
_Analyser = Callable[[Iterable[str]], Iterator[Sentence]]
_Repair = Callable[[Sentence], Sentence]
_BATCH, _HEAD = 2000, 100
_LINES_TO_TRY_RULES_ON, _MOST_WARNINGS = 5000, 10


def tag(file: File = "-", encoding: Encoding = None, language: _Language = "ko") -> None:
    """Split Korean, or another --language, into tagged morphemes."""
    source = source_language(language)
    for batch in _batches(_korean(file, encoding, source, source.tag_lines), file):
        _print(batch)


def reorder(
    file: File = "-",
    rules: Annotated[
        str | None, Option(help="A rule file in either notation, starter, or thesis (the default).")
    ] = None,
    model: Annotated[
        str | None, Option(help="DIR/SYSTEM from a run, or tree for the model that ships with kmr.")
    ] = None,
    tagged: Tagged = False,
    only: Annotated[str | None, Option(help="Major types to switch on: PI,CI,CE,O.")] = None,
    explain: Annotated[
        bool, Option("--explain", help="Add a tab-separated account of every morpheme.")
    ] = False,
    encoding: Encoding = None,
    order: Annotated[
        bool, Option("--order", help="Print the old positions in their new order, from 0.")
    ] = False,
    links: Annotated[str | None, Option(help="The lines' Pharaoh links, to move too.")] = None,
    links_out: Annotated[Path | None, Option(help="The file to write the moved links to.")] = None,
    language: Annotated[
        str | None, Option(help="The source language: ko (the default) or ja. A model has its own.")
    ] = None,
) -> None:
    """Put Korean morphemes into English order."""
    from kmr.align.pharaoh import write_text
    from kmr.cli._positions import lines_and_links, order_lines, with_links
    from kmr.reorder.explain import reordered_lines
    from kmr.reorder.reordering import Reorderer

    if bool(links) != bool(links_out):
        raise KmrError("--links and --links-out go together")
    if explain and (order or links_out):
        raise KmrError("--explain cannot be combined with --order or --links")
    if links and links_out:
        if file == links == "-":
            raise KmrError("the text and --links cannot both be standard input")
        check_output(links_out, filter(None, [file, links, rules]))
        if not tagged:
            notice("kmr: warning: without --tagged, links must count the tokens that kmr makes")

    reorderer: Reorderer
    source = source_language(language or "ko")
    analyse, own_rules, read = source.tag_lines, None, _READERS["ko-en"]
    if model is None:
        if rules in (None, "thesis", "starter"):
            source._refuse_unless_korean("without --model, or --rules from kmr induce, reordering")
        reorderer = by_rules = in_language(reorderer_in(rules or "thesis"), source)
        own_rules = by_rules if rules not in (None, "thesis", "starter") else None
    elif rules is None:
        from kmr.testbed.models.analysers import MORPHEMES
        from kmr.testbed.models.front_end import FrontEnd

        front_end = FrontEnd.load(model)
        if language and source != front_end.language:
            raise KmrError(f"was trained on {front_end.language.name}, not {source.name}", model)
        reorderer, read = front_end.reorderer, _READERS[front_end.direction]
        source, analyse = front_end.language, front_end.language.tag_lines
        if front_end.analysis != MORPHEMES or read is not _korean:
            analyse = front_end.analyse
    else:
        raise KmrError("give --rules or --model, not both")
    if only is not None:
        if not isinstance(reorderer, kmr.RuleReorderer):
            raise KmrError("--only switches types of rules, and this model has no rules with types")
        reorderer.only = tuple(comma_list(only.upper()))

    sentences = read(file, encoding, source, analyse, tagged)
    if own_rules is not None:
        sentences = _trying_rules(own_rules, str(rules), sentences)
    spread = map if is_typed(file) else map_in_processes  # a helper's reply waits for more input
    if links and links_out:
        linked = _batches(with_links(sentences, file, links), file, BATCH)
        done = spread(partial(lines_and_links, reorderer, order), linked)
        write_text(links_out, _printing_lines(done))
        return
    separator = "\n    " if sys.stdout.isatty() else "\t"  # a person reads the account as a list
    as_text = partial(reordered_lines, reorderer, separator if explain else None)
    work = partial(order_lines, reorderer) if order else as_text
    for lines in spread(work, _batches(sentences, file, BATCH)):
        _print(lines)


def translate(
    model: Annotated[str, Option(help="DIR/SYSTEM from a run, or a moses.ini.")],
    file: File = "-",
    distortion: Annotated[
        int | None, Option(help="The distortion limit; the model's own, or else 6.")
    ] = None,
    tagged: Tagged = False,
    encoding: Encoding = None,
    style: Annotated[
        str | None,
        Option(help="For Korean output: plain, casual, polite or formal. Default: by domain."),
    ] = None,
    transcribe: Annotated[
        bool | None, Option(help=f"{TRANSCRIBE_HELP} Default: as in the run.")
    ] = None,
) -> None:
    """Translate raw text, the way that the model was trained to. A moses.ini takes tokens."""
    from kmr.testbed.translators.smt import read_moses, unescape

    if Path(model).is_file() or model.endswith(".ini"):
        if style is not None:
            raise KmrError("--style needs a model from kmr run --direction en-ko", model)
        if transcribe:
            raise KmrError("--transcribe needs a model from kmr run, which reads raw Korean", model)
        translator = read_moses(model)
        for lines in _batches(stream_lines(file, encoding), file):
            tokens = [list(map(unescape, line.split())) for line in lines]
            _print(" ".join(best.tokens) for best in translator.translate(tokens, distortion))
        return

    trained = kmr.Model.load(model)
    if transcribe is not None:
        trained = trained.transcribing(transcribe)
    trained.writer.write([], [], Sentence(), style)  # refuses a wrong style before any reading
    front_end = trained.front_end
    read = _READERS[front_end.direction]
    source = read(file, encoding, front_end.language, front_end.analyse, tagged, kmr.clean_up)
    for sentences in _batches(source, file):
        _print(trained.translate_tagged(sentences, distortion, style))


def _korean(
    file: str,
    encoding: str | None,
    language: SourceLanguage,
    analyse: _Analyser,
    tagged: bool = False,
    repair: _Repair = Sentence,
) -> Iterator[Sentence]:
    """The morphemes of each line. Raw text goes through `analyse`, tagged text through `repair`."""
    script = re.compile(language.script)
    if tagged:
        sentences: Iterator[Sentence] = map(repair, stream_tagged(file, encoding))
    else:
        sentences = _raw_or_tagged(file, encoding, script, analyse, repair)
    text = ""
    for number, sentence in enumerate(sentences):
        yield sentence
        if script.search(str(sentence)):
            break
        text += str(sentence)
        if text and (is_typed(file) or number >= _BATCH):
            _warn_of_language(file, language, text)
            break
    else:
        if text:
            _warn_of_language(file, language, text)
    yield from sentences


def _english(
    file: str, encoding: str | None, _: object, analyse: _Analyser, tagged: bool, *__: object
) -> Iterator[Sentence]:
    """The words of each line, for a model that translates into Korean."""
    if tagged:
        raise KmrError("--tagged is for Korean, and this model reads raw English")
    for batch in _batches(stream_lines(file, encoding), file):
        yield from analyse(batch)


_READERS: dict[str, Callable[..., Iterator[Sentence]]] = {"ko-en": _korean, "en-ko": _english}


def _warn_of_language(file: str, language: SourceLanguage, text: str) -> None:
    """Say that this text has nothing of the language, and what may be the cause."""
    advice = "If it arrives as ???, as it does through an old PowerShell's pipe, give a file's name"
    if KANA.search(text):
        advice = "It looks like Japanese, which needs --language ja, or a model trained with that"
    found = f"found no {'Hangul' if language == KOREAN else 'such text'} in {name_of(file)}"
    notice(f"kmr: warning: {found}, but expected {language.name}. {advice}")


def _raw_or_tagged(
    file: str, encoding: str | None, script: re.Pattern[str], analyse: _Analyser, repair: _Repair
) -> Iterator[Sentence]:
    """Text that is tagged already is seen to be, since tagging it again would make nonsense."""
    from kmr.analysis import korean

    is_tagged = partial(korean.is_tagged, script=script)
    name, batches = name_of(file), _batches(stream_lines(file, encoding), file, _HEAD)
    head = [] if is_typed(file) else next(batches, [])
    lines, format = chain(head, chain.from_iterable(batches)), block_format(head)
    if format or 2 * sum(map(is_tagged, head)) > sum(bool(line.strip()) for line in head):
        notice(f"kmr: {name} is tagged already, so it is read as with --tagged")
        yield from (repair(each.sentence) for each in parse_tagged(lines, format, name))
        return
    for batch in _batches(enumerate(lines, 1), file):
        raw = [line for _, line in batch if not is_tagged(line)]
        analysed = analyse(raw) if raw else iter(())
        for number, line in batch:
            try:
                yield repair(parse_line(line)) if is_tagged(line) else next(analysed)
            except KmrError as error:
                raise error.at(name, number) from None


def _trying_rules(
    reorderer: "AnyRuleReorderer", path: str, sentences: Iterator[Sentence]
) -> Iterator[Sentence]:
    """Pass the sentences on, and then warn of the rules that had no effect on the first of them."""

    tried = []
    for sentence in islice(sentences, _LINES_TO_TRY_RULES_ON):
        tried.append(kmr.clean_up(sentence))
        yield sentence
    warnings = kmr.rule_warnings(reorderer, tried) if any(tried) else []
    where = f" (the first {len(tried):,})" * (len(tried) == _LINES_TO_TRY_RULES_ON)
    for warning in warnings[:_MOST_WARNINGS]:
        notice(f"kmr: warning: {path}: {warning}{where}")
    if more := len(warnings[_MOST_WARNINGS:]):
        notice(f"kmr: warning: {path}: {more:,} more of its rules had no effect")
    yield from sentences


def _batches(items: Iterable[Item], file: str, size: int = _BATCH) -> Iterator[list[Item]]:
    """Many lines at a time for speed, but one at a time for a person who is typing."""
    return stream_batches(items, 1 if is_typed(file) else size)


def _printing_lines(batches: Iterable[list[tuple[str, str]]]) -> Iterator[str]:
    """Print the lines of each batch, and pass their links on."""
    for batch in batches:
        _print(line for line, _ in batch)
        yield from (links for _, links in batch)


def _print(lines: Iterable[object]) -> None:
    sys.stdout.writelines(f"{line}\n" for line in lines)
    sys.stdout.flush()
