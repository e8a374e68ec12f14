"""Writing English: the translator's lower-case tokens get their capitals and spacing back."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.json_files import read_json
from kmr.analysis.english import detokenize, learn_casing, recase
from kmr.errors import KmrError
from kmr.sentence import Sentence

CASING = "casing.json"


class Casing(dict[str, str]):
    """The words that are usually capitalised, as a `Writer`."""

    @classmethod
    def learn(cls, sentences: Iterable[Sequence[str]]) -> "Casing":
        return cls(learn_casing(sentences))

    @classmethod
    def load(cls, folder: Path) -> "Casing":
        return cls({word: str(cased) or word for word, cased in read_json(folder / CASING).items()})

    def save(self, folder: Path) -> None:
        write_casing(self, folder)

    def write(
        self, output: Sequence[str], source: Sequence[str], sentence: Sentence, style: str | None
    ) -> str:
        if style is not None:
            raise KmrError("a style is for Korean, and this model writes English")
        return as_text(output, source, self)


def as_text(output: Sequence[str], source: Sequence[str], casing: Mapping[str, str]) -> str:
    """Detokenised English. An unknown morpheme is copied through without its tag.

    >>> as_text(["to", "호찌민|NNP", "."], ["에|JKB", "호찌민|NNP", ".|SF"], {})
    'To 호찌민.'
    """
    copied = set(source)
    words = [token.rpartition("|")[0] if token in copied else token for token in output]
    return detokenize(recase(words, casing))


def write_casing(casing: Mapping[str, str], folder: Path) -> None:
    write_lines(folder / CASING, [json.dumps(dict(casing), ensure_ascii=False, indent=0)])
