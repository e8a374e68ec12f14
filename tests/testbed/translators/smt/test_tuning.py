from dataclasses import replace

import pytest
import sacrebleu

from kmr.errors import KmrError
from kmr.testbed.translators.smt import Weights, tune
from kmr.testbed.translators.smt.bleu import bleu, bleu_counts
from kmr.testbed.translators.smt.decoder import Decoder
from kmr.testbed.translators.smt.options import gather
from kmr.testbed.translators.smt.trie import Vocabulary


def corpus_bleu(translations, references):
    outputs = [" ".join(translation.tokens) for translation in translations]
    references = [" ".join(tokens) for tokens in references]
    return sacrebleu.corpus_bleu(outputs, [references], tokenize="none", force=True)


@pytest.fixture(scope="module")
def pairs(reference):
    return reference.sentences("test.ko"), reference.sentences("test.en")


def test_counts_are_sacrebleus(moses_model, pairs):
    sources, references = pairs
    candidates = gather(sources, moses_model.tables, moses_model.language_model)
    decoder = Decoder(candidates, moses_model.language_model, Weights(), 20, 0, 10)
    vocabulary = Vocabulary({word: number for number, word in enumerate(candidates.vocabulary)})
    counts = sum(
        bleu_counts(decoder.options, decoder.derivations(i, 5), vocabulary.numbers(tokens))[-1]
        for i, tokens in enumerate(references)
    )
    expected = corpus_bleu([decoder.translations(i, 5)[-1] for i in range(200)], references)
    assert counts.tolist() == [*expected.counts, *expected.totals, expected.ref_len]
    assert 100 * bleu(counts) == pytest.approx(expected.score, rel=0.01)


def test_tuning_repairs_bad_weights_for_held_out_sentences(moses_model, pairs):
    sources, references = pairs
    wordy = replace(moses_model, weights=Weights(word_penalty=-4))
    tuned = replace(wordy, weights=tune(wordy, sources[::2], references[::2], 0))
    before, after = (
        corpus_bleu(model.translate(sources[1::2], 0), references[1::2]) for model in (wordy, tuned)
    )
    assert after.score > before.score + 1
    assert before.ratio > 1.3
    assert after.ratio == pytest.approx(1, abs=0.1)


def test_the_seed_decides_and_the_threads_do_not(moses_model, pairs, monkeypatch):
    def run(seed, threads):
        monkeypatch.setenv("KMR_THREADS", threads)
        wordy = replace(moses_model, weights=Weights(word_penalty=-4))
        return tune(wordy, pairs[0][:30], pairs[1][:30], 3, seed, iterations=2)

    assert run(1, "1") == run(1, "3") != run(2, "3")


def test_a_misleading_prior_is_turned_round(toy):
    # The two forms are mirror images, so only the prior can tell them apart.
    one, other = ["x", "y", "z", "w"], ["w", "z", "y", "x"]
    sources = [[(one, 0.0), (other, -1.0)], [(other, 0.0), (one, -1.0)]] * 20
    weights = tune(toy, sources, [other, one] * 20, 0)
    assert weights.prior < 0
    found = replace(toy, weights=weights).translate_best_of(sources[:2], 0)
    assert [translation.tokens for translation in found] == [other, one]


def test_weights_that_cannot_be_bettered_are_kept(toy):
    sources, references = [["나", "물", "마시"], []], [["i", "drink", "water"], []]
    assert tune(toy, sources, references) == toy.weights
    assert tune(toy, [[]], [[]]) == toy.weights


@pytest.mark.parametrize(
    ("sources", "references", "message"),
    [
        ([["물"]], [], "1 sentences and 0 references"),
        ([], [], "at least one"),
        ([["물"]], ["water"], "list of tokens"),
    ],
)
def test_bad_arguments(toy, sources, references, message):
    with pytest.raises(KmrError, match=message):
        tune(toy, sources, references)
