import pickle
import random
from collections import Counter
from dataclasses import replace

import pytest

from kmr._support.text import read_lines
from kmr.errors import KmrError
from kmr.testbed.corpus import Corpus, Pair, load_corpus, load_training, read_pairs
from kmr.testbed.corpus.report import Report
from kmr.testbed.corpus.split import count_shared, fold_numbers, sentence_keys


@pytest.mark.parametrize("folds", [2, 5, 10])
def test_folds_are_even_share_no_sentence_and_ignore_the_order(folds):
    pairs, _ = read_pairs("phrasebook")
    pairs += [pair._replace(english=f"Well, {pair.english}") for pair in pairs[:200]]
    fold_of = dict(zip(pairs, fold_numbers(pairs, folds), strict=True))
    sizes = Counter(fold_of.values())
    assert sorted(sizes) == list(range(folds))
    assert max(sizes.values()) - min(sizes.values()) <= 1
    homes = {(key, fold) for pair, fold in fold_of.items() for key in sentence_keys(pair)}
    assert len(homes) == len(dict(homes))
    random.Random(0).shuffle(pairs)
    assert fold_numbers(pairs, folds) == [fold_of[pair] for pair in pairs]


@pytest.mark.parametrize(("folds", "message"), [(1, "at least 2 folds"), (3, "there are 2")])
def test_impossible_folds_are_refused(folds, message):
    with pytest.raises(KmrError, match=message):
        fold_numbers([Pair("물", "water"), Pair("물", "aqua"), Pair("불", "fire")], folds)


def test_further_references_follow_their_pairs():
    water, fire = Pair("물", "water", record=0), Pair("불", "fire", record=1)
    corpus = Corpus("two", [water], [], [fire], Report("two"), {(1, "불"): ("flame",)})
    corpus = pickle.loads(pickle.dumps(replace(corpus, test=[fire, water])))
    assert corpus.more_references(corpus.test) == [["flame", None]]
    assert corpus.more_references([water, Pair("흙", "earth", record=1)]) == []


def written(write, pairs):
    return write("slice.tsv", "".join(f"{pair.korean}\t{pair.english}\n" for pair in pairs))


def test_a_slice_of_a_part_splits_again_and_again(write):
    whole = load_corpus("phrasebook")
    for pairs in (whole.train[:600], whole.test + whole.tune, whole.train + whole.test[:6]):
        for _ in range(2):
            corpus = load_corpus(written(write, pairs))
            assert len(corpus.train + corpus.tune + corpus.test) == len(pairs)
            for part in (corpus.tune, corpus.test):
                assert 0.04 * len(pairs) < len(part) < 0.06 * len(pairs)
                assert count_shared(part, corpus.train) == 0
            pairs = corpus.train


def test_the_first_600_training_pairs_of_everyday(shared, write):
    sides = (read_lines(shared / f"benchmark/everyday/train.{side}")[:600] for side in ("ko", "en"))
    corpus = load_corpus(written(write, map(Pair, *sides)))
    assert corpus.report.parts == {"train": 540, "tune": 30, "test": 30}


def test_training_alone_needs_no_held_out_pairs(write):
    whole = load_corpus("phrasebook")
    assert load_training("phrasebook").train == whole.train
    small = load_training(written(write, whole.test[:40]))
    assert (len(small.train), small.tune, small.test) == (40, [], [])
