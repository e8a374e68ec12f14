"""The tree reorderer, trained on a toy grammar whose English order is known."""

import os
import pickle
import random
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr.errors import KmrError
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.reorderers.tree import TreeReorderer, train_tree

NOUNS = ["학교", "친구", "시장", "나무", "바다", "사과"]
SCHOOL = Sentence.parse("나|NP 는|JX 학교|NNG 에서|JKB 사과|NNG 를|JKO 보|VV ㄴ다|EF .|SF")


def toy_pair(chance):
    """Subject, place, object, verb; in English the verb is second and the place last."""

    def noun(place):
        return [(f"{chance.choice(NOUNS)}|NNG", place + n) for n in range(chance.randint(1, 2))]

    words = [("나|NP", 0), ("는|JX", None)]
    if chance.random() < 0.6:
        words += [*noun(21), ("에서|JKB", 20)]
    if chance.random() < 0.6:
        words += [*noun(10), ("를|JKO", None)]
    words += [(chance.choice(["보|VV", "사|VV"]), 1), ("ㄴ다|EF", 1), (".|SF", 30)]
    links = [(korean, english) for korean, (_, english) in enumerate(words) if english is not None]
    return Sentence.parse(" ".join(token for token, _ in words)), links


def toy_corpus(size):
    chance = random.Random(1)
    return zip(*(toy_pair(chance) for _ in range(size)), strict=True)


def forms(reordering):
    return " ".join(morpheme.form for morpheme in reordering.result)


@pytest.fixture(scope="module")
def model():
    return train_tree(*toy_corpus(200))


def test_learns_english_order(model):
    assert forms(model.reorder(SCHOOL)) == "나 는 보 ㄴ다 사과 를 에서 학교 ."
    assert str(model.tree(SCHOOL)) == "[[[나 는] <<<학교 에서> [사과 를]> [보 ㄴ다]>] .]"


def test_learns_from_the_links_and_not_from_korean_alone():
    sentences, links = toy_corpus(200)
    monotone = [[(korean, korean) for korean, _ in each] for each in links]
    assert train_tree(sentences, monotone).reorder(SCHOOL).result == SCHOOL


def test_unseen_words_move_like_their_tag(model):
    sentence = Sentence.parse("나|NP 는|JX 김치|NNG 를|JKO 먹|VV ㄴ다|EF .|SF")
    assert forms(model.reorder(sentence)) == "나 는 먹 ㄴ다 김치 를 ."


def test_moves_name_the_widest_swap(model):
    moves = model.reorder(SCHOOL).moves
    assert [(move.position, move.movement) for move in moves] == [(n, "SWAP") for n in range(3, 8)]
    assert moves[0].reason == "에서 goes before 학교"
    assert moves[-1].reason == "보 ㄴ다 goes before 학교 에서 사과 를"


def test_each_sentence_of_a_line_is_reordered_alone(model):
    order = model.reorder(SCHOOL).order
    assert model.reorder(Sentence(SCHOOL * 2)).order == (*order, *(n + len(SCHOOL) for n in order))


@pytest.mark.parametrize("sentence", [SCHOOL, Sentence(SCHOOL * 2)])
def test_alternatives_are_distinct_and_sorted(model, sentence):
    reorderings, scores = zip(*model.alternatives(sentence, 6), strict=True)
    assert len({reordering.order for reordering in reorderings}) == 6
    assert reorderings[0] == model.reorder(sentence)
    assert list(scores) == sorted(scores, reverse=True)
    assert scores[0] == 0 > scores[-1]


def test_a_short_sentence_has_few_alternatives(model):
    counts = [len(model.alternatives(Sentence(SCHOOL[:length]), 9)) for length in range(4)]
    assert counts == [1, 1, 2, 6]
    with pytest.raises(KmrError, match="not 0"):
        model.alternatives(SCHOOL, 0)


strange = st.builds(Morpheme, st.text(max_size=3), st.sampled_from(["NNG", "EC", "JKB", "SF"]))


@given(st.lists(st.sampled_from(SCHOOL) | strange, max_size=25).map(Sentence))
def test_any_line_is_permuted_within_its_sentences(model, sentence):
    order = model.reorder(sentence).order
    assert len(order) == len(sentence)
    for span in sentence.spans():
        assert sorted(order[span.start : span.stop]) == list(span)
    leaves = [node.start for node in model.tree(sentence).nodes() if node.end - node.start == 1]
    assert tuple(leaves) == order


def test_a_line_of_a_thousand_morphemes(model):
    line = Sentence(SCHOOL[:-1] * 125)
    assert sorted(model.reorder(line).order) == list(range(1000))
    assert str(model.tree(line)).count("학교") == 125


def test_saving_changes_nothing_and_stores_no_text(model, tmp_path):
    model.save(tmp_path / "model")
    assert TreeReorderer.load(tmp_path / "model").alternatives(SCHOOL, 5) == model.alternatives(
        SCHOOL, 5
    )
    with np.load(tmp_path / "model") as arrays:
        assert {array.dtype.kind for array in arrays.values()} == {"i", "f"}


def test_size_limits_the_features(tmp_path):
    train_tree(*toy_corpus(20), size=7, epochs=1).save(tmp_path / "small.npz")
    with np.load(tmp_path / "small.npz") as arrays:
        assert len(arrays["features"]) == 7


def test_the_seed_alone_decides_the_model(tmp_path):
    corpus = tuple(toy_corpus(40))
    (tmp_path / "corpus").write_bytes(pickle.dumps(corpus))
    script = (
        "import pickle; from kmr.testbed.reorderers.tree import train_tree; "
        "train_tree(*pickle.load(open('corpus', 'rb'))).save('again')"
    )
    settings = {"PYTHONHASHSEED": "7", "OMP_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"}
    subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=os.environ | settings, check=True
    )
    train_tree(*corpus).save(tmp_path / "first")
    train_tree(*corpus, seed=2).save(tmp_path / "other")
    first, again, other = ((tmp_path / name).read_bytes() for name in ("first", "again", "other"))
    assert first == again != other


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("kmr_tree_version", lambda array: array + 1, "format 2"),
        ("kmr_tree_version", lambda array: np.array("one"), "not a tree model"),
        ("embedding", lambda array: array[:-1], "embedding array is missing or misshapen"),
        ("upper", lambda array: array.astype(np.int8), "upper array"),
        ("heads", lambda array: array * np.nan, "finite"),
        ("features", lambda array: array * 0, "listed twice"),
        ("features", lambda array: np.array([print]), "not a tree model"),
    ],
)
def test_a_changed_model_is_refused(model, tmp_path, name, change, message):
    path = tmp_path / "model.npz"
    model.save(path)
    with np.load(path) as stored:
        arrays = dict(stored)
    np.savez(path, **arrays | {name: change(arrays[name])})
    with pytest.raises(KmrError, match=message):
        TreeReorderer.load(path)


def test_other_files_are_refused(model, tmp_path):
    path = tmp_path / "model.npz"
    with pytest.raises(KmrError, match="cannot be read"):
        TreeReorderer.load(path)
    model.save(path)
    whole = path.read_bytes()
    for content in (b"", b"text", whole[:-100], whole[:999] + bytes(99) + whole[1098:]):
        path.write_bytes(content)
        with pytest.raises(KmrError, match="not a tree model"):
            TreeReorderer.load(path)


@pytest.mark.parametrize(
    ("sentences", "links", "options", "message"),
    [
        ([SCHOOL], [], {}, "1 sentences, but links for 0"),
        ([], [], {}, "no order to learn"),
        ([SCHOOL], [[(0, 0)]], {}, "no order to learn"),
        ([SCHOOL] * 2, [[], [(9, 0)]], {}, "line 2: a link names morpheme 9"),
        ([SCHOOL], [[(0, 0), (1, 1)]], {"epochs": 0}, "at least 1"),
    ],
)
def test_bad_training_data_is_named(sentences, links, options, message):
    with pytest.raises(KmrError, match=message):
        train_tree(sentences, links, **options)
