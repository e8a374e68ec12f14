"""The checks of the notebook on Kim (1998)."""

from kmr.display.checks._answers import expect
from kmr.testbed.related.kim.tokenizer import SuffixTokenizer


def _pieces(answer: SuffixTokenizer, word: str) -> list[str]:
    expect(isinstance(answer, SuffixTokenizer), "Give a tokenizer, made with replace.")
    return [token.form for token in answer.split(word)]


def save_the_grape(answer: SuffixTokenizer) -> None:
    expect(_pieces(answer, "포도") == ["포도"], "It still cuts the grape. Which field saved bogo?")
    expect(_pieces(answer, "나도") == ["나", "도"], "It must still cut 'me too'.")
    expect(_pieces(answer, "보고") == ["보고"], "Keep the old exceptions too: it cuts 'report'.")


def new_suffix(answer: SuffixTokenizer) -> None:
    pieces = _pieces(answer, "친구들마저")
    expect("마저" in pieces, "The particle is not stripped. Is it in a layer?")
    expect(pieces == ["친구", "들", "마저"], "The plural is left on. A layer strips only once.")
