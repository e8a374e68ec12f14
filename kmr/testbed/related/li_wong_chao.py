"""Li, Wong and Chao (2013): split the Korean more finely, and align it twice.

"Experiments with POS-based restructuring and alignment-based reordering for statistical machine
translation", Second Workshop on Hybrid Approaches to Translation, pages 82-87.

Their three analyses are `words`, `coarse_morphemes` and the project's usual, fine, morphemes.
Their reordering serves only the aligner: the translator still reads Korean in Korean order.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import tee

from kmr._support.resources import _read_tsv
from kmr._support.text import clean_text
from kmr.align.alignment import Directions
from kmr.align.order import oracle_order
from kmr.analysis.allomorphs import lexical_form
from kmr.analysis.cleanup import restore_final_mark
from kmr.analysis.english import tokenize
from kmr.analysis.korean import tag_lines
from kmr.sentence import Links, Morpheme, Sentence, parse_morpheme

Tokens = list[str]

# The nine classes of their tagger, HanNanum. Every token here carries a Sejong tag, so one member
# stands for each class. As in HanNanum, the copula counts as a particle.
_COARSE = {row["tag"]: row["coarse"] for row in _read_tsv("language/tags.tsv")}


def words(lines: Iterable[str]) -> Iterator[Sentence]:
    """Their baseline: the words between spaces, with only punctuation split off. NA is no tag.

    >>> print(*words(["학교에 가겠다."]))
    학교에|NA 가겠다|NA .|NA
    """
    return (Sentence(parse_morpheme(f"{word}|NA") for word in tokenize(line)) for line in lines)


def coarse_morphemes(lines: Iterable[str]) -> Iterator[Sentence]:
    """Their 9-tag analysis, made from Kiwi's."""
    texts, to_tag = tee(lines)
    return map(coarsen, map(restore_final_mark, tag_lines(to_tag)), texts)


def coarsen(sentence: Sentence, text: str) -> Sentence:
    """Keep nine classes of tag, and join the neighbours in a word that then share a class.

    >>> fine = Sentence.parse("서울|NNP 역|NNG 에|JKB 는|JX 가|VV 겠|EP 다|EF")
    >>> print(coarsen(fine, "서울역에는 가겠다"))
    서울역|NNG 에는|JX 가|VV 겠다|EC
    """
    text = clean_text(text)
    coarse: list[Morpheme] = []
    for morpheme in sentence:
        form, tag = lexical_form(morpheme), _COARSE[morpheme.tag]
        if coarse and coarse[-1].tag == tag != "SW":
            joined = coarse[-1].form + form
            # Particles and endings never start a word. The rest are spelt as the text spells them.
            if tag in ("JX", "EC") or joined in text:
                form = joined
                coarse.pop()
        coarse.append(Morpheme(form, tag))
    return Sentence(coarse)


def align_again(
    source: Sequence[Tokens], first: Sequence[Links], align: Callable[[list[Tokens]], Directions]
) -> Directions:
    """Section 3.2: sort the Korean by its first links, `align` that, and undo the sorting.

    An aligner expects neighbours to link to neighbours, so it does better on the sorted text. The
    result counts the original positions, and is symmetrised afterwards as any other is.
    """
    pairs = list(zip(source, first, strict=True))
    orders = [oracle_order(len(tokens), links) for tokens, links in pairs]
    second = align([[tokens[at] for at in o] for tokens, o in zip(source, orders, strict=True)])

    def restored(direction: int) -> Iterator[Links]:
        for order, both in zip(orders, second, strict=True):
            yield [(order[korean], target) for korean, target in both[direction]]

    return Directions.of(restored(0), restored(1))
