"""Arguments and options that several commands share."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from kmr._support.progress import notice
from kmr.errors import KmrError
from kmr.testbed.corpus.pairs import FORMATS

if TYPE_CHECKING:
    from kmr.rules.rule import Rule
    from kmr.testbed.reorderers.rule_files import AnyRuleReorderer

_READING, _ALIGNING = "Reading the corpus", "Aligning"
_WHERE = "Where the work runs"
CORPUS_HELP = (
    "A name such as phrasebook or everyday, a file of pairs, the prefix of .ko and .en files, "
    "or a folder or archive, which may hold train, tune and test."
)
TRANSCRIBE_HELP = (
    "Carry over whole each number whose reading is sure, and romanise the Korean that stays "
    "untranslated. docs/running.md has its limits."
)

File = Annotated[str, Argument(help="A text file; - is standard input.")]
CorpusName = Annotated[str, Argument(help=CORPUS_HELP)]
Encoding = Annotated[str | None, Option(help="The input's encoding, if detection is not enough.")]

Format = Annotated[
    str | None,
    Option(
        help=f"One of {', '.join(FORMATS)}.",
        rich_help_panel=_READING,
    ),
]
Column = Annotated[
    str | None, Option(help="Its name, or its number from 1.", rich_help_panel=_READING)
]
_Language = Annotated[str, Option(help="The source language: ko, or ja for Japanese.")]
TargetLanguage = Annotated[
    str, Option(help="The other side's language: en, zh.", rich_help_panel=_READING)
]

Aligner = Annotated[
    str,
    Option(
        help="eflomal (the default), eflomal-1, fast_align, hmm, ibm4, or giza (needs MOSES_HOME).",
        rich_help_panel=_ALIGNING,
    ),
]
Heuristic = Annotated[
    str, Option(help="One of the nine symmetrisations.", rich_help_panel=_ALIGNING)
]
Seed = Annotated[int, Option(help="For the aligner.", rich_help_panel=_ALIGNING)]
Alignments = Annotated[
    list[str] | None,
    Option(
        help="Your own links: one Pharaoh file, or a Pharaoh or A3 file for each direction.",
        rich_help_panel=_ALIGNING,
    ),
]
_Folds = Annotated[int | None, Option(help="Hold out every pair once, in this many folds.")]
_Workers = Annotated[int | None, Option(min=1, help="Local processes.", rich_help_panel=_WHERE)]
_Scheduler = Annotated[
    str | None, Option(help="A Dask scheduler's address.", rich_help_panel=_WHERE)
]
_LmText = Annotated[
    list[str] | None,
    Option(help="A file of more English for the language model. May be given several times."),
]


def rule_file(path: str) -> "tuple[Rule, ...]":
    from kmr.rules.notation import read_rules

    return _warn_if_empty(read_rules(path), path)


def reorderer_in(path: str) -> "AnyRuleReorderer":
    """The reorderer for a rule file in either notation."""
    from kmr.testbed.reorderers.rule_files import read_reorderer

    reorderer = read_reorderer(path)
    _warn_if_empty(reorderer.rules, path)
    return reorderer


def _warn_if_empty(rules: Any, path: str) -> Any:
    """An empty file is a fair baseline, but more often a failed save, so say so."""
    if not rules:
        notice(f"kmr: warning: {path} holds no rule, so nothing will move")
    return rules


def comma_list(text: str) -> list[str]:
    return text.replace(",", " ").split()


def numbers(text: str, option: str) -> tuple[int, ...]:
    try:
        return tuple(dict.fromkeys(map(int, comma_list(text))))
    except ValueError:
        raise KmrError(f"{option} takes whole numbers with commas between, not {text!r}") from None
