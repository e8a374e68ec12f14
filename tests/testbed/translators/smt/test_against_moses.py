"""The files in moses-reference were made by Moses and KenLM, and are read here as plain text."""

import math
from collections import Counter, defaultdict

import numpy as np
import pytest

from kmr.testbed.translators.smt import (
    Translator,
    read_moses,
    train_language_model,
    train_phrase_table,
    write_moses,
)
from kmr.testbed.translators.smt.extraction import extract, link_corpus
from kmr.testbed.translators.smt.language_model import MARKERS
from kmr.testbed.translators.smt.trie import Vocabulary
from kmr.testbed.translators.smt.weights import FEATURES

MOSES_ORDER = [
    *FEATURES[4:10],
    *("distortion", "language_model", "word_penalty", "phrase_penalty"),
    *FEATURES[:4],
]


@pytest.fixture(scope="module")
def corpus(reference):
    return reference.sentences("train.ko"), reference.sentences("train.en"), reference.links()


@pytest.fixture(scope="module")
def trained(corpus):
    return Translator(train_phrase_table(*corpus), train_language_model(corpus[1]))


@pytest.fixture(scope="module")
def our_scores(trained):
    table = trained.table
    sources = table.source_phrases.phrases(table.sources, table.source_words)
    targets = table.target_phrases.phrases(table.targets, table.target_words)
    pairs = zip(map(" ".join, sources), map(" ".join, targets), strict=True)
    return dict(zip(pairs, np.exp(table.log_scores.astype(float)), strict=True))


def read_scores(reference, name):
    rows = reference.fields(name)
    return [(row[0], row[1]) for row in rows], np.array([row[2].split() for row in rows], float)


def pairs_with_tied_links(source, target, links):
    """The pairs whose commonest pattern of inner links has a rival that is as common."""
    corpus = link_corpus(Vocabulary().encode(source), Vocabulary().encode(target), links)
    korean, english = ([w for words in side for w in ("", *words)] for side in (source, target))
    patterns = defaultdict(Counter)
    for i, j, width, height, _, _, pattern in extract(corpus, 7).tolist():
        patterns[" ".join(korean[i : i + width]), " ".join(english[j : j + height])][pattern] += 1
    counts = {pair: list(seen.values()) for pair, seen in patterns.items()}
    return {pair for pair, seen in counts.items() if seen.count(max(seen)) > 1}


def test_phrase_pairs_and_their_four_scores(reference, corpus, our_scores):
    pairs, expected = read_scores(reference, "phrase-table.gz")
    assert set(pairs) == set(our_scores)
    ours = np.array([our_scores[pair][:4] for pair in pairs])
    np.testing.assert_allclose(ours[:, [0, 2]], expected[:, [0, 2]], rtol=1e-4)
    tied = pairs_with_tied_links(*corpus)
    assert len(tied) < len(pairs) / 100
    untied = [pair not in tied for pair in pairs]
    np.testing.assert_allclose(ours[untied], expected[untied], rtol=1e-3)


def test_orientation_probabilities(reference, our_scores):
    pairs, expected = read_scores(reference, "reordering-table.wbe-msd-bidirectional-fe.gz")
    assert set(pairs) == set(our_scores)
    np.testing.assert_allclose([our_scores[pair][4:] for pair in pairs], expected, rtol=1e-4)


def test_kneser_ney_probabilities_and_backoffs(reference, trained):
    rows = [line.split("\t") for line in reference.lines("lm.arpa.gz") if "\t" in line]
    expected = {row[1]: (float(row[0]), float(row[2]) if row[2:] else 0) for row in rows}
    model = trained.language_model
    ngrams = model.ngrams.phrases(np.arange(1, len(model.ngrams)), [*MARKERS, *model.words])
    assert set(map(" ".join, ngrams)) == set(expected)
    theirs = np.array([expected[" ".join(ngram)] for ngram in ngrams]) * math.log(10)
    ours = np.stack([model.log_probabilities, model.log_backoffs], axis=1)[1:]
    np.testing.assert_allclose(ours, theirs, atol=1e-3, rtol=0)  # 0.1% of a probability


@pytest.mark.parametrize("distortion", [0, 6])
def test_decoder_finds_moses_translation_or_a_better_one(reference, moses_model, distortion):
    ours = moses_model.translate(reference.sentences("test.ko"), distortion)
    as_good = same_features = 0
    for found, row in zip(ours, reference.fields(f"test.dl{distortion}.1best"), strict=True):
        _, text, features, score = row
        as_good += found.tokens == text.split() or found.score > float(score)
        if found.tokens == text.split() and found.score == pytest.approx(float(score), abs=2e-3):
            values = [float(field) for field in features.split() if not field.endswith("=")]
            assert [found.features[name] for name in MOSES_ORDER] == pytest.approx(values, abs=2e-3)
            same_features += 1
    assert as_good >= 0.97 * 200
    # "Better" must not come from scoring differently.
    assert same_features >= 0.95 * 200


def test_our_own_model_translates_like_moses(reference, trained):
    ours = trained.translate(reference.sentences("test.ko"))
    theirs = [row[1].split() for row in reference.fields("test.dl6.1best")]
    assert sum(found.tokens == tokens for found, tokens in zip(ours, theirs, strict=True)) >= 190


def test_a_model_survives_moses_format(reference, corpus, tmp_path):
    source, target, links = (part[:500] for part in corpus)
    trained = Translator(train_phrase_table(source, target, links), train_language_model(target))
    sentences = reference.sentences("test.ko")
    reread = read_moses(write_moses(trained, tmp_path))
    before, after = trained.translate(sentences, 0), reread.translate(sentences, 0)
    assert [found.score for found in after] == pytest.approx([f.score for f in before], abs=1e-3)
