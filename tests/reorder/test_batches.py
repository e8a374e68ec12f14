from hypothesis import given
from hypothesis import strategies as st

from kmr import Morpheme, Reordering, Sentence
from kmr._support.packed import PackedLinks, PackedSentences
from kmr.reorder.batches import reorder_corpus
from kmr.reorder.reordering import as_reorderer


@st.composite
def reordered_pairs(draw):
    length = draw(st.integers(1, 6))
    order = draw(st.permutations(range(length)))[: draw(st.integers(0, length))]
    links = draw(st.sets(st.tuples(st.integers(0, length), st.integers(0, 4))))
    return Reordering(Sentence(Morpheme(str(n), "SN") for n in range(length)), order), links


@given(st.lists(reordered_pairs(), min_size=1, max_size=5))
def test_a_corpus_carries_its_links_as_each_sentence_would(pairs):
    reorderings, links = zip(*pairs, strict=True)
    waiting = iter(reorderings)
    korean = PackedSentences.pack(each.sentence for each in reorderings)
    _, carried = reorder_corpus(
        as_reorderer(lambda _: next(waiting)), korean, PackedLinks.pack(links)
    )
    assert list(carried) == [each.carry(its_links) for each, its_links in pairs]
