"""The learner, on the phrasebook and on languages made up for it."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from kmr import KmrError, Morpheme, Sentence, Study
from kmr.align.order import order_scores, target_positions
from kmr.testbed.reorderers.precedence import (
    PrecedenceReorderer,
    format_precedence,
    learn_precedence,
    parse_precedence,
    starter_rules,
)
from kmr.testbed.reorderers.precedence.draft import POWERS, Draft
from kmr.testbed.reorderers.precedence.sample import Sample
from kmr.testbed.reorderers.precedence.scores import TreeScorer
from kmr.testbed.reorderers.rule_files import rule_usage


@pytest.fixture(scope="module")
def phrasebook():
    study = Study.of("phrasebook")
    return study.train.korean, study.links


@pytest.fixture(scope="module")
def learned(phrasebook):
    korean, links = phrasebook
    return learn_precedence(korean[::2], links[::2])


def fuzzy(rules, korean, links):
    reorder = PrecedenceReorderer(rules).reorder
    return order_scores(reorder(s).carry(ls) for s, ls in zip(korean, links, strict=True)).fuzzy


def slow_score(order, english):
    """The order score by its definition, for the morphemes in their new order."""
    places = [english[at] for at in order if english[at] is not None]
    ranks = [sorted(set(places)).index(place) for place in places]
    score = sum((a < b) - (a > b) for a, b in combinations(ranks, 2)) / 2
    score += 3 * sum(b - a in (0, 1) for a, b in pairwise(ranks))
    return score + 3 * ((ranks[0] == 0) + (ranks[-1] == max(ranks))) if ranks else 0


def draft_of(korean, links, rules):
    needed = [word for r in rules for c in r.conditions for word in (c.place.among, *c.words)]
    sample = Sample(korean, links, 1, needed)
    return Draft(sample, TreeScorer(sample.starts, sample.english))


def test_the_learner_scores_rules_just_as_the_reorderer_applies_them(phrasebook, learned):
    korean, links = (part[:400] for part in phrasebook)
    reorderer, expected = PrecedenceReorderer(learned), 0
    for line, its_links in zip(korean, links, strict=True):
        english, order = target_positions(len(line), its_links), reorderer.reorder(line).order
        for span in line.spans():
            expected += slow_score(order[span.start : span.stop], english)
            expected -= slow_score(span, english)
    assert sum(draft_of(korean, links, learned).become(learned)) == expected > 0


def test_the_short_cut_for_lone_changes_is_exact(phrasebook):
    draft = draft_of(*(part[:25] for part in phrasebook), starter_rules())
    draft.become(starter_rules())
    changes = draft.lone_changes()
    for gap in draft.sample.gaps:
        assert [draft.trial(np.array([gap]), p).searched for p in POWERS] == changes[gap].tolist()


def test_learned_rules_order_unseen_sentences_better_than_the_starter_set(phrasebook, learned):
    unseen = [part[1::2] for part in phrasebook]
    scores = [fuzzy(rules, *unseen) for rules in ((), learned[:10], learned)]
    assert scores == sorted(set(scores)) and scores[-1] > fuzzy(starter_rules(), *unseen)


def test_every_learned_rule_earns_its_place_and_says_how_often_it_decides(phrasebook, learned):
    usage = rule_usage(PrecedenceReorderer(learned), phrasebook[0][::2])
    assert [rule.count for rule in learned] == [use.decides for use in usage]
    assert all(rule.gain > 0 and rule.comment for rule in learned)
    assert parse_precedence(format_precedence(learned)) == learned


def test_the_links_of_a_seldom_linked_morpheme_are_not_trusted():
    line = Sentence.parse("책|NNG 을|JKO")
    sample = Sample([line] * 40, [[(0, 0), (1, 1)]] * 10 + [[(0, 0)]] * 30, 1, [])
    assert np.isnan(sample.trusted_english()).tolist() == [False, True] * 40


def test_a_small_corpus_gives_the_same_rules_each_time_and_fewer_are_a_prefix(phrasebook):
    korean, links = (part[::5][:300] for part in phrasebook)
    rules, few = learn_precedence(korean, links), learn_precedence(korean, links, max_rules=5)
    assert list(map(str, few)) == list(map(str, rules[:5])) and len(rules) > 5
    unseen = [part[1::5] for part in phrasebook]
    assert fuzzy(rules, *unseen) > fuzzy((), *unseen)


def made_up(seed, shuffle):
    draw, sentences, links = random.Random(seed), [], []
    for _ in range(150):
        tags = ["PRP$", "NN", "VBD", *["JJ"] * draw.randint(0, 2), "NNS", "SF"]
        order = [0, 1, *range(3, len(tags) - 1), 2, len(tags) - 1]  # the verb goes last
        order = draw.sample(order, len(order)) if shuffle else order
        sentences.append(Sentence(Morpheme(draw.choice(["'s", "#", "go"]), tag) for tag in tags))
        links.append([(old, new) for new, old in enumerate(order)])
    return sentences, links


def test_it_learns_another_language_from_no_rules():
    rules = learn_precedence(*made_up(1, shuffle=False), start=())
    stored = PrecedenceReorderer(format_precedence(rules))
    assert len(rules) <= 4
    for sentence, links in zip(*made_up(2, shuffle=False), strict=True):
        assert stored.reorder(sentence).order == tuple(old for old, _ in links)


def test_a_rule_must_gain_on_the_held_out_pairs():
    sentences, links = made_up(1, shuffle=False)
    held_out = np.random.RandomState(1).permutation(len(links))[4::5]
    for row in held_out:
        links[row] = [(at, at) for at in range(len(sentences[row]))]
    assert learn_precedence(sentences, links, start=()) == ()


@pytest.mark.parametrize(
    ("links", "options", "cause"),
    [
        ([], {}, "1 sentences, but links for 0"),
        ([[]], {}, "no linked sentences"),
        ([[(5, 0)]], {}, "does not have"),
        ([[(0, 0)]], {"max_rules": 0}, "at least one rule"),
    ],
)
def test_bad_input_is_refused(links, options, cause):
    with pytest.raises(KmrError, match=cause):
        learn_precedence([Sentence.parse("네|IC")], links, **options)


def test_one_word_teaches_nothing():
    assert learn_precedence([Sentence.parse("네|IC")], [[(0, 0)]]) == ()
