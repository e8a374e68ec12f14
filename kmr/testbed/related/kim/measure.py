"""Scoring an analysis against a tagged corpus.

Kim (section 3.3) counts the words with a particle left on and the words cut where they should not
be, and divides by the words that needed cutting. He judged by eye; we compare cuts, letter by
letter, so that his 해 ㅆ 다 and a corpus's 하 았 다 can agree about 했다.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from kmr.analysis.allomorphs import lexical_form
from kmr.analysis.hangul import decompose, is_syllable
from kmr.errors import KmrError
from kmr.sentence import FUNCTIONAL, Morpheme, Sentence
from kmr.testbed.corpus.tagged import TaggedSentence, Word

# Kim cuts off closed classes only, so nobody is judged on where a compound noun divides.
_MUST_CUT = FUNCTIONAL | {"VCP", "SN"}
_MAY_CUT = _MUST_CUT | {"XSN", "XSV", "XSA", "NNB", "VX"}
_PLURAL = Morpheme("들", "XSN")


class Errors(NamedTuple):
    """Counts of words. A word with both faults counts once, as wrongly cut."""

    needed: int
    missed: int
    wrongly_cut: int

    @property
    def accuracy(self) -> float:
        """Kim's measure. It falls below 0 if enough words that needed no cut are cut."""
        return 1 - (self.missed + self.wrongly_cut) / self.needed


class TagScores(NamedTuple):
    """A morpheme is *found* if its word has one of that form in the corpus."""

    found: float  # the share of the corpus's morphemes
    accuracy: float  # the share of those with the right tag
    f1: float  # of morphemes right in both form and tag


def count_errors(gold: Sequence[TaggedSentence], analyses: Iterable[Sentence]) -> Errors:
    """Kim's two kinds of error, given an analysis of the text of each gold sentence."""
    counts: Counter[str] = Counter()
    for word, ours in _word_by_word(gold, analyses):
        counts["needed"] += bool(_needed(word))
        counts[verdict(word, ours)] += 1
    if not counts["needed"]:
        raise KmrError("no word of these sentences needs cutting, so there is nothing to measure")
    return Errors(counts["needed"], counts["missed"], counts["wrongly cut"])


def verdict(gold: Word, ours: Sequence[Morpheme]) -> str:
    """
    >>> home = Word("집으로", Sentence.parse("집|NNG 으로|JKB"))
    >>> tries = "집|NA 으로|JKB", "집으로|NA", "집으|NA 로|JKB"
    >>> [verdict(home, Sentence.parse(each)) for each in tries]
    ['right', 'missed', 'wrongly cut']
    """
    allowed = {place for _, _, places in _cuts(gold.surface, gold.morphemes) for place in places}
    made = list(_cuts(gold.surface, ours))
    if any(after.tag in _MAY_CUT and allowed.isdisjoint(places) for _, after, places in made):
        return "wrongly cut"
    cut = {place for _, _, places in made for place in places}
    return "missed" if any(map(cut.isdisjoint, _needed(gold))) else "right"


def tag_scores(gold: Sequence[TaggedSentence], analyses: Iterable[Sentence]) -> TagScores:
    """How many morphemes are found and rightly tagged. Allomorphs count as one form."""
    expected = given = found = right = 0
    for word, ours in _word_by_word(gold, analyses):
        theirs, mine = ([(lexical_form(m), m.tag) for m in side] for side in (word.morphemes, ours))
        same = (Counter(theirs) & Counter(mine)).total()
        forms = Counter(m.form for m in word.morphemes) & Counter(m.form for m in ours)
        expected, given = expected + len(theirs), given + len(mine)
        found, right = found + max(forms.total(), same), right + same
    if not found:
        raise KmrError("the analyses share no morpheme with these sentences")
    return TagScores(found / expected, right / found, 2 * right / (expected + given))


def counterparts(pieces: Sequence[str], others: Sequence[str]) -> list[int]:
    """Given one text cut in two ways: for each piece, the other that shares most of its letters.

    >>> counterparts(["가", "았", "다", "오", "았", "다"], ["갔다", "왔다"])
    [0, 0, 0, 1, 1, 1]
    """
    left, right = ([_letters(piece) for piece in side] for side in (pieces, others))
    piece_at, other_at = ([n for n, text in enumerate(s) for _ in text] for s in (left, right))
    votes: list[Counter[int]] = [Counter() for _ in pieces]
    matcher = SequenceMatcher(None, "".join(left), "".join(right), autojunk=False)
    for here, there, size in matcher.get_matching_blocks():
        for step in range(size):
            votes[piece_at[here + step]][other_at[there + step]] += 1
    chosen = [0]
    for vote in votes:  # a piece that a contraction swallowed goes with the one before it
        chosen.append(vote.most_common(1)[0][0] if vote else chosen[-1])
    return chosen[1:]


def _word_by_word(
    gold: Sequence[TaggedSentence], analyses: Iterable[Sentence]
) -> Iterator[tuple[Word, list[Morpheme]]]:
    """Each word and its morphemes in the analysis. Punctuation is dropped, as Kim drops it."""
    analyses = list(analyses)
    if len(analyses) != len(gold):
        raise KmrError(f"cannot score {len(analyses)} analyses against {len(gold)} sentences")
    for tagged, analysis in zip(gold, analyses, strict=True):
        words: list[list[Morpheme]] = [[] for _ in tagged.words]
        homes = counterparts([m.form for m in analysis], [word.surface for word in tagged.words])
        for morpheme, home in zip(analysis, homes, strict=True):
            words[home].append(morpheme)
        for word, ours in zip(tagged.words, words, strict=False):
            yield Word(word.surface, tuple(_spoken(word.morphemes))), _spoken(ours)


def _spoken(morphemes: Iterable[Morpheme]) -> list[Morpheme]:
    return [morpheme for morpheme in morphemes if any(map(str.isalnum, morpheme.form))]


def _needed(word: Word) -> list[range]:
    """The cuts that a tokenizer must make. An ending that left no letter of its own needs none."""
    end = len(_letters(filter(str.isalnum, word.surface)))
    return [
        places
        for before, after, places in _cuts(word.surface, word.morphemes)
        if (after.tag in _MUST_CUT or after == _PLURAL or before.tag == "SN") and end not in places
    ]


def _cuts(
    surface: str, morphemes: Sequence[Morpheme]
) -> Iterator[tuple[Morpheme, Morpheme, range]]:
    """Where each boundary lies among the word's letters: one place, or several in a contraction."""
    word = _letters(filter(str.isalnum, surface))
    forms = [_letters(filter(str.isalnum, morpheme.form)) for morpheme in morphemes]
    for n in range(1, len(forms)):
        head, tail = "".join(forms[:n]), "".join(forms[n:])
        low, high = _shared_start(word, head), len(word) - _shared_start(word[::-1], tail[::-1])
        if word.startswith(head) != word.endswith(tail):  # trust the side that is spelled in full
            low = high = low if word.startswith(head) else high
        yield morphemes[n - 1], morphemes[n], range(min(low, high), max(low, high) + 1)


def _shared_start(one: str, other: str) -> int:
    differing = (n for n, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differing, min(len(one), len(other)))


def _letters(text: Iterable[str]) -> str:
    return "".join("".join(decompose(c)) if is_syllable(c) else c for c in text)
