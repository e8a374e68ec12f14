import random
from dataclasses import replace

import pytest
import sacrebleu
from nltk.translate import ribes_score

from kmr.errors import KmrError
from kmr.testbed.scoring._ribes import reference_places, ribes
from kmr.testbed.scoring.evaluate import Scorer

REFERENCE = "he was interested in world history because he read the book"
SWAPPED = "he read the book because he was interested in world history"


def test_the_papers_example_scores_as_in_the_official_script():
    places = reference_places(SWAPPED.split(), REFERENCE.split())
    # The paper gives the second "he" place 0. RIBES.py reads "because he" first, and gives it 7.
    assert places == [7, 8, 9, 10, 6, 7, 1, 2, 3, 4, 5]
    assert ribes(SWAPPED.split(), REFERENCE.split()) == pytest.approx(17 / 55)


def test_repeated_words_are_placed_as_nltk_places_them_in_a_mirror():
    # nltk looks right first, and the official script left first.
    chance = random.Random(0)
    for _ in range(500):
        output, reference = (chance.choices("abcde", k=chance.randint(1, 12)) for _ in range(2))
        # nltk never tries a left context that reaches the first word from far away.
        mirrored = ribes_score.word_rank_alignment(reference[::-1], ["?", *output[::-1]])
        expected = [len(reference) - 1 - place for place in reversed(mirrored)]
        assert reference_places(output, reference) == expected


@pytest.mark.parametrize(
    ("output", "reference", "expected"),
    [
        ("yes", "yes", 1),
        ("yes sir", "yes", 0.5**0.25),
        ("yes", "yes sir", 0),
        ("a b", "a b c d", 0.904837),  # exp(-1) ** 0.1
        ("", "yes", 0),
        ("yes", "", 0),
    ],
)
def test_short_sentences(output, reference, expected):
    assert ribes(output.split(), reference.split()) == pytest.approx(expected)


def test_the_table_has_the_mean_over_sentences_and_its_gain():
    counts = Scorer([REFERENCE, "Yes."]).count(
        {"base": [SWAPPED, "yes ."], "mine": [REFERENCE, "yes."]}
    )
    base, mine = counts.compare().itertuples()
    assert (base.ribes, mine.ribes) == pytest.approx((50 + 50 * 17 / 55, 100))
    assert mine.ribes_gain == pytest.approx(mine.ribes - base.ribes)
    assert (mine.ribes_gain_low, mine.ribes_gain_high) == pytest.approx((0, 100 * 38 / 55))
    assert counts.take([0]).compare().ribes[0] == pytest.approx(100 * 17 / 55)
    assert replace(counts, _for_ribes=None).compare().ribes.isna().all()


def test_each_sentence_takes_its_best_reference():
    scorer = Scorer([REFERENCE] * 2, [[SWAPPED, None]])
    scores = scorer.count({"base": [SWAPPED] * 2}).by_sentence("ribes").base
    assert list(scores) == pytest.approx([100, 100 * 17 / 55])


@pytest.mark.parametrize(
    ("reference", "output"), [("학교간다", "간다 학교"), ("我去学校", "学校我去")]
)
def test_korean_and_chinese_are_scored_by_character(reference, output):
    assert Scorer([reference]).compare({"base": [output]}).ribes[0] == pytest.approx(100 / 3)


def test_sentence_scores_are_sacrebleus():
    outputs = [SWAPPED, "he read", "nothing"]
    counts = Scorer([REFERENCE] * 3).count({"base": outputs})
    metrics = {
        "bleu": sacrebleu.BLEU(smooth_method="add-k", effective_order=True),
        "chrf": sacrebleu.CHRF(),
    }
    for name, metric in metrics.items():
        expected = [metric.sentence_score(line, [REFERENCE]).score for line in outputs]
        assert list(counts.by_sentence(name).base) == pytest.approx(expected)
    with pytest.raises(KmrError, match="choose from bleu, chrf, ribes"):
        counts.by_sentence("ter")


@pytest.mark.parametrize(
    ("words", "places"),
    [
        (["a"] * 5000, [0, 4999]),
        (["a", "b"] * 2500, [0, 1, 4998, 4999]),
        (["a"] * 2500 + ["b"] + ["a"] * 2499, list(range(5000))),
    ],
    ids=range(3),
)
def test_long_repetitions_are_placed(words, places):
    assert reference_places(words, words) == places
