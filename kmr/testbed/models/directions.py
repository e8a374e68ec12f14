"""Keep all that differs between Korean-to-English and English-to-Korean in one value."""

from collections.abc import Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Protocol

from kmr._support._defaults import DEFAULT_SYSTEMS
from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.models.analysers import Analyser, Analysis, analyser
from kmr.testbed.models.casing import Casing
from kmr.testbed.models.segmentation import shorten

KO_EN = "ko-en"
# Named, not imported, so that translating into English loads nothing of the other way.
DIRECTIONS = {
    KO_EN: "kmr.testbed.models.directions:Direction",
    "en-ko": "kmr.testbed.english_korean.direction:EnglishToKorean",
}


class Writer(Protocol):
    """Turns a translator's tokens into text."""

    def write(
        self, output: Sequence[str], source: Sequence[str], sentence: Sentence, style: str | None
    ) -> str:
        """Write out `output`, the translation of `sentence`, which was decoded as `source`."""

    def save(self, folder: Path) -> None: ...


class Direction:
    """Korean to English. The other way overrides all of this."""

    source, target = "korean", "english"  # as a `Pair` names them
    suffix = "en"  # of a file of translations
    metric = "bleu"  # the score to read first
    systems = "kmr.testbed.experiment.systems:SYSTEMS"
    default_systems: Sequence[str] = DEFAULT_SYSTEMS

    def study(self, study: Any) -> Any:
        """Return the `Study` whose parts have this direction's source side as `tagged`."""
        return study

    def analyser(self, analysis: Analysis, language: SourceLanguage = KOREAN) -> Analyser:
        return analyser(analysis, language)

    def pieces(self, sentence: Sentence) -> list[Sentence]:
        """Cut an over-long line into pieces that are no longer than a training sentence."""
        return shorten(sentence, MAX_TRAINING_TOKENS)

    def learn_writer(self, study: Any) -> Writer:
        return Casing.learn(study.packed("train").cased)

    def load_writer(self, folder: Path) -> Writer:
        return Casing.load(folder)


def direction(name: str) -> Direction:
    """Return the direction `ko-en` or `en-ko`."""
    if name not in DIRECTIONS:
        raise KmrError(f"there is no direction {name!r}; choose from {', '.join(DIRECTIONS)}")
    return resolve_name(DIRECTIONS[name])()


def check_transcribes(name: str) -> None:
    if name != KO_EN:
        raise KmrError(f"--transcribe is for translating from Korean, and this is {name}")
