from xml.etree import ElementTree

import pytest

from kmr.display.phrases import jumps, phrase_diagram
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.translators.smt import Translator, train_language_model, train_phrase_table
from kmr.testbed.translators.smt.decoder import Phrase

DRINK = Sentence.parse("나|NP 차|NNG 마시|VV")  # I tea drink


def test_the_jumps_are_those_that_the_decoder_paid_for():
    source = [["나|NP", "물|NNG", "마시|VV"], ["너|NP", "차|NNG", "사|VV"]]
    target = [["i", "drink", "water"], ["you", "buy", "tea"]]
    table = train_phrase_table(source, target, [[(0, 0), (1, 2), (2, 1)]] * 2)
    (found,) = Translator(table, train_language_model(target)).translate([DRINK.tokens()])
    assert jumps(found.phrases) == [0, 1, -2]
    assert found.features["distortion"] == -3
    assert "tea → tea jump -2" in phrase_diagram(DRINK, found.phrases).text


def test_markup_stays_text_and_an_unknown_morpheme_loses_its_tag():
    phrases = [Phrase(0, 2, ("<script>", "&"), False), Phrase(2, 3, ("마시|VV",), True)]
    figure = phrase_diagram(DRINK, phrases)
    assert "<script> &" in ElementTree.fromstring(figure.svg()).itertext()
    assert figure.text.endswith("→ 마시")


def test_another_sentences_phrases_are_refused():
    with pytest.raises(KmrError, match="not this sentence's"):
        phrase_diagram(DRINK, [Phrase(0, 2, ("i",), False)])
