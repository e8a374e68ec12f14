"""The checks of the notebook on Moon and Lee."""

from kmr.display.checks._answers import expect
from kmr.sentence import Sentence
from kmr.testbed.related.moon_lee import Recogniser, parse_unit


def _found(answer: object, tagged: object) -> list[tuple[int, ...]]:
    recogniser = Recogniser([parse_unit(str(answer))])
    return [match.positions for match in recogniser.recognise(Sentence.parse(str(tagged)))]


def write_a_unit(answer: object, sentence: Sentence) -> None:
    expect(_found(answer, "손|NNG 크|VA"), "It must be found in 'hand big', with nothing between.")
    hint = "Two morphemes come between the parts, and one of them is not a particle."
    expect(_found(answer, sentence) == [(2, 5)], hint)
    expect(not _found(answer, "손|NNG 작|VA"), "It must not be found in 'hand small'.")


def mend_a_unit(answer: object) -> None:
    expect(not _found(answer, "예약|NNG 을|JKO 확인|NNG 하|XSV"), "It still passes over a noun.")
    expect(_found(answer, "예약|NNG 을|JKO 하|VV"), "It must still pass over one particle.")
    expect(_found(answer, "예약|NNG 하|XSV"), "It must still be found with nothing between.")
