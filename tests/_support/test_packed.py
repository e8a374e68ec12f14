"""Packed text and links, against the plain lists that they stand for."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr import Sentence, packed
from kmr._support.packed import PackedLinks, PackedSentences, PackedText

texts = st.lists(
    st.lists(st.sampled_from(["a", "A", "b", "", "물 |", '"']), max_size=4), max_size=6
)
links = st.lists(st.sets(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=4).map(sorted))
corpora = st.tuples(st.just(PackedText), texts) | st.tuples(st.just(PackedLinks), links)


@given(corpora, st.slices(8), st.integers(0, 3))
def test_packed_rows_behave_as_a_list(corpus, where, times):
    kind, rows = corpus
    ours = kind.pack(iter(rows))
    assert [ours[n] for n in range(-len(rows), len(rows))] == rows * 2
    assert list(ours[where]) == rows[where]
    assert list(ours + rows[where]) == rows + rows[where]
    assert list(rows[where] + ours) == rows[where] + rows
    assert list(ours * times) == rows * times
    assert (ours == rows[where]) == (rows == rows[where])
    assert list(pickle.loads(pickle.dumps(ours))) == rows
    with pytest.raises(IndexError):
        ours[len(rows)]


@given(corpora)
def test_rows_are_read_across_blocks(corpus):
    kind, rows = corpus
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(packed, "_BLOCK", 2)
        assert list(kind.pack(rows)) == rows


@given(texts, texts, st.slices(8))
def test_a_fingerprint_depends_on_the_sentences_and_not_on_their_history(one, other, where):
    """The cache and the translator's word numbers both rely on this."""
    made = (PackedText.pack(one) + other)[where].map_words(str.lower)
    plain = [[word.lower() for word in row] for row in (one + other)[where]]
    assert made.fingerprint == PackedText.pack(plain).fingerprint
    assert (made.fingerprint == PackedText.pack(one).fingerprint) == (plain == one)


def test_sentences_come_back_as_sentences():
    sentences = [Sentence.parse("학교|NNG 에|JKB"), Sentence(), Sentence.parse("에|JKB")]
    ours = PackedSentences.pack(sentences).take(np.array([2, 1, 0]))
    assert list(map(str, ours)) == ["에|JKB", "", "학교|NNG 에|JKB"]
    assert ours[2].tokens() == ["학교|NNG", "에|JKB"]
