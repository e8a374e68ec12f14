"""Choi et al. (1998): the paper's examples, and over-long input through the pipeline."""

import random
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr.analysis.allomorphs import lexical_tokens
from kmr.errors import KmrError
from kmr.reorder.reordering import Reordering
from kmr.sentence import TAGS, Morpheme, Sentence
from kmr.testbed.models.front_end import FrontEnd
from kmr.testbed.models.model import Model, sources
from kmr.testbed.related.choi.compounds import candidates, find_compounds, tag_english
from kmr.testbed.related.choi.domains import KEYWORDS, train_recogniser
from kmr.testbed.related.choi.segmentation import ENGLISH_LEVELS, KOREAN_LEVELS, segment, shorten
from kmr.testbed.translators.smt import Translator, train_language_model, train_phrase_table

# Section 5.1. The dash is ours: the paper's last trigram, PUNCT PUNCT aux, needs two marks there.
VALKYRIE = [
    "Were we to assemble a Valkyrie to challenge IBM,",
    "we could play Deep Blue in as many games as IBM wanted us to in a single match,",
    "in fact,",
    "we could even play multiple games at the same time.",
    "Now - -",
    "wouldn't that be interesting?",
]
RAINED = Sentence.parse("비|NNG 가|JKS 오|VV 았|EP 지만|EC")  # it rained, but
EATING = Sentence.parse("밥|NNG 을|JKO 먹|VV 고|EC")  # eat, and


def sizes(pieces):
    return [len(piece) for piece in pieces]


def test_the_papers_long_sentence():
    # Our English tagger takes "match" for a verb.
    words = (
        w._replace(tag="NN") if w.form == "match" else w for w in tag_english(" ".join(VALKYRIE))
    )
    pieces = segment(Sentence(words), ENGLISH_LEVELS)
    assert [[w.form for w in p] for p in pieces] == [
        [w.form for w in tag_english(p)] for p in VALKYRIE
    ]


def test_each_level_has_its_own_threshold():
    assert sizes(segment(Sentence(RAINED * 4 + RAINED[:1]))) == [21]
    assert sizes(segment(Sentence(RAINED * 4 + RAINED[:2]))) == [5, 5, 5, 5, 2]
    assert sizes(segment(Sentence(EATING * 6 + EATING[:1]))) == [25]
    assert sizes(segment(Sentence(EATING * 6 + EATING[:2]))) == [4] * 6 + [2]
    assert sizes(segment(Sentence(EATING * 7), KOREAN_LEVELS[:1])) == [28]


def test_an_auxiliary_stays_with_its_verb():
    wants = Sentence.parse("밥|NNG 을|JKO 먹|VV 고|EC 싶|VX 고|EC")  # wants to eat, and
    assert segment(Sentence(wants * 5)) == [wants] * 5


def test_with_no_clause_to_cut_at_a_particle_stays_with_its_noun():
    assert sizes(shorten(Sentence(EATING[:2] * 6), 5)) == [4, 4, 4]
    with pytest.raises(KmrError, match="at least one"):
        shorten(RAINED, 0)


@given(st.lists(st.sampled_from([*sorted(TAGS), *["VV", "EC", "NNG"] * 20])), st.integers(1, 30))
def test_pieces_are_short_and_add_up_to_the_sentence(tags, limit):
    sentence = Sentence(Morpheme(str(n), tag) for n, tag in enumerate(tags))
    pieces = shorten(sentence, limit)
    assert tuple(chain(*pieces)) == sentence and max(sizes(pieces)) <= limit
    assert all(pieces) or not sentence
    assert len(sentence) > limit or pieces == [sentence]


class Backwards:
    def reorder(self, sentence):
        return Reordering(sentence, tuple(reversed(range(len(sentence)))))


def test_over_long_input_is_reordered_and_translated_piece_by_piece():
    korean = [lexical_tokens(Sentence(clause[::-1])) for clause in (RAINED, EATING)]
    english = [["but", "past", "come", "it", "rain"], ["and", "eat", "some", "rice"]]
    links = [[(n, n) for n in range(len(words))] for words in english]
    translator = Translator(
        train_phrase_table(korean, english, links), train_language_model(english)
    )
    model = Model(FrontEnd(Backwards()), translator)
    at_limit = Sentence(RAINED * 16 + EATING * 5)
    over = Sentence(RAINED * 17 + EATING * 4 + Sentence.parse("톰|NNP"))
    assert len(at_limit) == MAX_TRAINING_TOKENS < len(over)

    rain, rice = "but past come it rain ", "and eat some rice "
    assert model.translate_tagged([at_limit, over, Sentence(), EATING], distortion=0) == [
        (rice * 5 + rain * 16).strip().capitalize(),  # reversed as a whole
        (rain * 17 + "톰 " + rice * 4).strip().capitalize(),  # each clause in its place
        "",
        "And eat some rice",
    ]
    [[(for_tuning, _)]] = sources(model.front_end, [over])
    assert for_tuning == korean[0] * 17 + ["톰|NNP"] + korean[1] * 4


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Mary keeps up with her brilliant classmates.", "keeps up with"),  # section 3
        ("I prevent him from going there.", "prevent from going"),  # section 3
        ("They took the bad weather into account.", "took into account"),
        ("Turn off the light.", "Turn off"),
        ("I prevent accidents.", ""),
        ("I keep a letter from Tom.", ""),
    ],
)
def test_compound_units(text, unit):
    sentence = tag_english(text)
    found = [sentence[at].form for match in find_compounds(sentence) for at in match.positions]
    assert " ".join(found) == unit


def test_the_verifier_refuses_a_gap_that_is_no_noun_phrase():
    sentence = tag_english("He turned and ran off.")
    assert candidates(sentence) and not find_compounds(sentence)


def test_the_domain_tells_which_driver_is_meant():
    topics = {"tools": "screw", "travel": "taxi", "computers": "device"}  # section 2
    recogniser = train_recogniser({name: [[word, "driver"]] * 9 for name, word in topics.items()})
    assert recogniser.keywords == {name: [word] for name, word in topics.items()}
    ranked = recogniser.rank([["a", word, "driver"] for word in topics.values()])
    assert [names[0] for names in ranked] == list(topics)
    assert recogniser.rank([]) == []


def test_the_second_guess_is_the_nearest_rival():
    texts = {"art": [["paint"]] * 30, "cats": [["pet", "cat"]] * 9, "dogs": [["pet", "dog"]] * 9}
    recogniser = train_recogniser(texts)
    assert recogniser.rank([["pet", "cat"]]) == [["cats", "dogs", "art"]]
    mislabelled = {"dogs": [["pet", "cat"], ["pet", "dog"]]}
    assert [recogniser.accuracy(mislabelled, top) for top in (1, 2)] == [0.5, 1]


def test_keywords_are_capped_and_training_repeats():
    draw = random.Random(1)
    texts = {d: [[str(draw.randrange(900)) for _ in range(9)] for _ in range(50)] for d in "abc"}
    one, two = train_recogniser(texts), train_recogniser(texts)
    assert {len(words) for words in one.keywords.values()} == {KEYWORDS}
    assert one.rank(texts["a"]) == two.rank(texts["a"])


@pytest.mark.parametrize(
    "texts",
    [
        {},
        {"a": [["x"]]},
        {"a": [["x"]], "b": [[]]},
        {"a": ["x"], "b": ["y"]},
        {"a": [["x"]], "b": [["x"]]},
    ],
)
def test_what_cannot_be_learned_is_refused(texts):
    with pytest.raises(KmrError):
        train_recogniser(texts)
