"""The search against brute force, on models small enough to list every translation."""

import math
import random
from dataclasses import asdict, replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr.errors import KmrError
from kmr.testbed.translators.smt import (
    Phrase,
    Translator,
    Weights,
    decoder,
    train_language_model,
    train_phrase_table,
)
from kmr.testbed.translators.smt import translator as translator_module
from kmr.testbed.translators.smt.options import gather

TURNS = ("monotone", "swap", "discontinuous")


def random_translator(seed):
    dice = random.Random(seed)
    source, target = (
        [dice.choices(letters, k=dice.randint(1, 4)) for _ in range(5)]
        for letters in ("abc", "xyz")
    )
    links = [
        [(i, dice.randrange(len(english))) for i in range(len(korean))]
        for korean, english in zip(source, target, strict=True)
    ]
    weights = {name: value * dice.uniform(-0.5, 2) for name, value in asdict(Weights()).items()}
    table = train_phrase_table(source, target, links, max_length=2)
    return Translator(table, train_language_model(target, 3), Weights(**weights), table_limit=0)


def every_path(table, sentence, limit, covered=frozenset(), last_end=0):
    """Each sequence of (start, end, pair) that Moses's distortion limit allows."""
    gaps = [i for i in range(len(sentence)) if i not in covered]
    if not gaps:
        yield []
    for start in gaps:
        for end in range(start + 1, len(sentence) + 1):
            if end - 1 in covered or abs(start - last_end) > limit:
                break
            if start > gaps[0] and end - gaps[0] > limit:
                break
            pairs = table[tuple(sentence[start:end])] or [None] * (end == start + 1)
            for rest in every_path(table, sentence, limit, covered | {*range(start, end)}, end):
                yield from ([(start, end, pair), *rest] for pair in pairs)


def score_path(translator, sentence, path):
    """The words of a path, and its score, straight from the definitions."""
    weights, tokens, score = asdict(translator.weights), [], 0.0
    last_start, last_end, last_pair = None, 0, None
    for start, end, pair in path:
        turn = TURNS[0 if start == last_end else 1 if end == last_start else 2]
        score += weights["phrase_penalty"] - weights["distortion"] * abs(start - last_end)
        if last_pair:
            score += weights[f"next_{turn}"] * math.log(getattr(last_pair, f"next_{turn}"))
        if pair:
            names = [*pair._fields[2:6], f"previous_{turn}"]
            score += sum(weights[name] * math.log(getattr(pair, name)) for name in names)
        else:
            score -= 100 * weights["unknown_word"]
        tokens += pair.target if pair else [sentence[start]]
        last_start, last_end, last_pair = start, end, pair
    score += weights["language_model"] * translator.language_model.log_probability(tokens)
    return tuple(tokens), score - weights["word_penalty"] * len(tokens)


@settings(max_examples=40)
@given(st.integers(0, 999), st.text("abcd", min_size=1, max_size=4).map(list), st.integers(0, 4))
def test_an_unpruned_search_lists_the_best_translations_in_order(seed, sentence, limit):
    translator = random_translator(seed)
    spans = [sentence[i:j] for j in range(len(sentence) + 1) for i in range(j)]
    table = {tuple(span): translator.table.lookup(span) for span in spans}
    best = {}
    for path in every_path(table, sentence, limit):
        tokens, score = score_path(translator, sentence, path)
        best[tokens] = max(score, best.get(tokens, -math.inf))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoder, "BEAM", 1e9)
        patch.setattr(decoder, "SLACK", 1e9)
        patch.setattr("kmr.testbed.translators.smt.derivations.PATHS_PER_TRANSLATION", 1000)
        [found] = translator.nbest([sentence], 8, limit, stack=3000)
    scores = [translation.score for translation in found]
    assert scores == pytest.approx(sorted(best.values(), reverse=True)[:8], abs=1e-3)
    assert scores == pytest.approx([best[tuple(each.tokens)] for each in found], abs=1e-3)


def test_phrases_say_where_each_word_came_from(toy):
    [found] = toy.translate([["너", "밥", "마시", "똠양꿍"]])
    assert found.tokens == ["you", "drink", "rice", "똠양꿍"]
    assert found.phrases == [
        Phrase(0, 1, ("you",), False),
        Phrase(2, 3, ("drink",), False),
        Phrase(1, 2, ("rice",), False),
        Phrase(3, 4, ("똠양꿍",), True),
    ]
    assert found.features["distortion"] == -4
    assert found.features["unknown_word"] == -100


def test_distortion_0_keeps_the_source_order(toy):
    assert toy.translate([["너", "밥", "마시"]], 0)[0].tokens == ["you", "rice", "drink"]
    assert replace(toy, distortion=0).translate([["너", "밥", "마시"]])[0].tokens[1] == "rice"


def test_empty_input_gives_empty_output(toy):
    assert toy.translate([]) == []
    assert [found.tokens for found in toy.translate([[], ["물"], []])] == [[], ["water"], []]


@pytest.mark.parametrize("distortion", [0, 6, 62, 1000, -1])
def test_a_long_sentence_is_covered_once_within_the_limit(toy, distortion):
    sentence = random.Random(0).choices(["나", "너", "물", "밥", "마시", "먹", "?"], k=400)
    restless = replace(toy, weights=Weights(distortion=-1))  # is paid for jumping
    for found in restless.nbest([sentence], 3, distortion, stack=10)[0]:
        spans = [(phrase.start, phrase.end) for phrase in found.phrases]
        assert sorted(i for span in spans for i in range(*span)) == list(range(400))
        jumps = [abs(start - end) for (_, end), (start, _) in pairwise([(0, 0), *spans])]
        assert max(jumps) == (distortion if 0 <= distortion <= 62 else 62)


def test_a_phrase_may_be_longer_than_the_coverage_window():
    source, target = [f"s{i}" for i in range(70)], ["all"]
    table = train_phrase_table([source], [target], [[(0, 0), (69, 0)]], max_length=70)
    [found] = Translator(table, train_language_model([target])).translate([source * 2])
    assert found.tokens == ["all", "all"]


def test_results_do_not_depend_on_threads_or_batches(reference, moses_model, monkeypatch):
    sentences = reference.sentences("test.ko")[:40]
    monkeypatch.setenv("KMR_THREADS", "1")
    alone = moses_model.nbest(sentences, 3)
    monkeypatch.setenv("KMR_THREADS", "3")
    monkeypatch.setattr(translator_module, "BATCH", 7)
    assert moses_model.nbest(sentences, 3) == alone


def test_the_backoff_table_fills_only_the_gaps(toy):
    backoff = train_phrase_table([["물", "불"]], [["aqua", "fire"]], [[(0, 0), (1, 1)]], 1)
    [found] = replace(toy, backoff=backoff).nbest([["물", "불"]], 10, 0)
    assert [translation.tokens for translation in found] == [["water", "fire"]]


def test_the_prior_can_decide_between_forms(toy):
    fluent, clumsy = ["나", "물", "마시"], ["물", "나", "마시"]
    even, tilted = toy.translate_best_of(
        [[(clumsy, 0), (fluent, 0)], [(clumsy, 0), (fluent, -50)]], 0
    )
    assert (even.alternative, even.tokens) == (1, ["i", "drink", "water"])
    assert (tilted.alternative, tilted.tokens) == (0, ["water", "i", "drink"])
    [only] = toy.translate_best_of([[(fluent, -2.0)]], 0)
    assert (only.score, only.features["prior"]) == (pytest.approx(even.score - 2), -2)


def test_a_table_with_no_pairs_copies_everything(toy):
    table = train_phrase_table([["물"]], [["water"]], [[]])
    assert len(table) == 0
    assert replace(toy, table=table).translate([["물", "불"]])[0].tokens == ["물", "불"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda toy: toy.translate(["나 물 마시"]), "list of tokens"),
        (lambda toy: toy.translate([["물"]], stack=0), "stack"),
        (lambda toy: toy.nbest([["물"]], 0), "n-best"),
        (lambda toy: toy.translate_best_of([[]]), "sentence 1"),
        (lambda toy: toy.translate_best_of([[(["물"], math.nan)]]), "finite prior"),
        (lambda toy: replace(toy, table_limit=-1), "table limit"),
        (lambda toy: Weights(language_model=math.nan), "language_model"),
    ],
)
def test_bad_arguments(toy, call, message):
    with pytest.raises(KmrError, match=message):
        call(toy)


@pytest.mark.parametrize("seed", range(20))
def test_competing_forms_give_the_best_of_each_searched_alone(seed, monkeypatch):
    monkeypatch.setattr(decoder, "SLACK", 1e6)
    monkeypatch.setattr(decoder, "BEAM", 1e6)
    translator, dice = random_translator(seed), random.Random(seed)
    words = dice.choices("abc", k=5)
    forms = [(dice.sample(words, dice.choice([4, 5, 5])), dice.uniform(-9, 9)) for _ in range(5)]
    alone = translator.translate([tokens for tokens, _ in forms], 20, stack=5000)
    scores = [
        found.score + translator.weights.prior * prior
        for found, (_, prior) in zip(alone, forms, strict=True)
    ]
    [best] = translator.translate_best_of([forms], 20, stack=5000)
    assert (best.score, scores[best.alternative]) == pytest.approx((max(scores), max(scores)))


@pytest.mark.parametrize(("limit", "searched"), [(6, [1, 1, 1, 1]), (7, [1, 0, 1, 1])])
def test_under_a_wide_limit_a_hopeless_form_is_dropped(toy, limit, searched):
    sentence = ["나", "차", "마시"]
    forms, priors = [sentence, sentence, sentence[:2], sentence], [-50.0, -100.0, -100.0, 0.0]
    candidates = gather(forms, toy.tables, toy.language_model)
    search = decoder.Decoder(candidates, toy.language_model, toy.weights, 20, limit, 100)
    assert [len(found.sizes) for found in search._of_forms(0, priors, 1)] == searched
    [best] = toy.translate_best_of([list(zip(forms, priors, strict=True))], limit)
    assert (best.alternative, best.tokens) == (3, ["i", "drink", "tea"])
