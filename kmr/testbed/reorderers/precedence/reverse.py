"""The trivial baseline: keep the subject, and reverse the rest."""

from pathlib import Path

from kmr._support.files import write_lines
from kmr._support.text import read_lines
from kmr.analysis._language import KOREAN
from kmr.analysis.sentence_type import subject_particle
from kmr.errors import KmrError
from kmr.reorder.final_marks import as_if_cleaned_up
from kmr.reorder.reordering import Move, Reordering
from kmr.sentence import PUNCTUATION, Sentence

_FILE = "# kmr reverse reorderer, format 1"
_REASON = "everything after the subject is reversed"


class ReverseReorderer:
    """Korean puts heads last and English first, so say it backwards.

    Punctuation stays where it is, and each stretch between two marks is reversed by itself.

    >>> print(ReverseReorderer().reorder(Sentence.parse("나|NP 는|JX 집|NNG 에|JKB 가|VV .|SF")))
    나|NP 는|JX 가|VV 에|JKB 집|NNG .|SF
    """

    language = KOREAN  # which tells where the subject ends

    @as_if_cleaned_up
    def reorder(self, sentence: Sentence) -> Reordering:
        order, start = list(range(len(sentence))), 0
        marks = [at for at, morpheme in enumerate(sentence) if morpheme.tag in PUNCTUATION]
        for stop in [*marks, len(sentence)]:
            particle = subject_particle(sentence, start, stop, self.language)
            start = start if particle is None else particle + 1
            order[start:stop] = reversed(order[start:stop])
            start = stop + 1
        moves = sorted(Move(old, "SWAP", _REASON) for new, old in enumerate(order) if new < old)
        return Reordering(sentence, tuple(order), tuple(moves))

    def save(self, path: str | Path) -> None:
        """There is nothing to store but the version."""
        write_lines(Path(path), [_FILE])

    @classmethod
    def load(cls, path: str | Path) -> "ReverseReorderer":
        if read_lines(path)[:1] != [_FILE]:
            raise KmrError("is damaged, or needs a newer release of kmr", path, 1)
        return cls()
