"""The checks of notebook 13."""

import re
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from kmr._support.files import write_lines
from kmr.display.checks._answers import as_number, as_reorderer, expect, expect_to_fire
from kmr.display.playground import edited
from kmr.display.sentences import gloss_line
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.notation import thesis_rules
from kmr.rules.rule import Rule
from kmr.sentence import Sentence
from kmr.testbed.corpus import read_pairs

# Each Korean sentence of the messy file, and a word that its English must have.
_MEANINGS = {
    "물 주세요": "water",
    "감사합니다": "thank",
    "안녕히 주무세요": "night",
    "역이 어디예요": "station",
    "학교에 가요": "school",
}


def mend_the_file(answer: str | Iterable[str]) -> None:
    lines = answer.splitlines() if isinstance(answer, str) else [line.rstrip() for line in answer]
    with TemporaryDirectory() as folder:
        write_lines(path := Path(folder, "mine.tsv"), lines)
        try:
            pairs, report = read_pairs(path)
        except KmrError:
            raise KmrError("Each line needs a Korean sentence, a tab and its English.") from None
    faults = "; ".join(f"line {each.line}: {each.reason}" for each in report.dropped)
    expect(not faults, f"The report says: {faults}.")
    english = {re.sub(r"[.?!]", "", pair.korean): pair.english for pair in pairs}
    expect(english.keys() >= _MEANINGS.keys(), "Keep all five Korean sentences as they are.")
    for korean, word in _MEANINGS.items():
        hint = f"Every line is read, but {korean} does not mean {english[korean]!r}."
        expect(word in english[korean].casefold(), hint)


def lets_first(answer: object) -> None:
    theirs = [rule for rule in as_reorderer(answer).rules if isinstance(rule, Rule)]
    expect(theirs, "Write a rule in the thesis's notation.")
    merged = RuleReorderer(edited(thesis_rules(), theirs))
    for start in ("같이|MAG 점심|NNG 을|JKO 먹|VV", "우리|NP 는|JX 집|NNG 에|JKB 가|VV"):
        proposal = Sentence.parse(f"{start} ㅂ시다|EF .|SF")
        expect_to_fire(theirs, merged, [proposal])
        result = merged.reorder(proposal).result
        hint = f"Your rule decides, but let's is not at the front: {gloss_line(result)}"
        expect(result[0] == proposal[-2], hint)


def sentences_needed(answer: object) -> None:
    needed, sentences, width = as_number(answer), 100, 6 - -2
    expect(needed != sentences * width, "The width falls only with the square root of that.")
    right = sentences * width**2
    expect(abs(needed - right) <= right / 10, "How wide is it now? How often must that be halved?")
