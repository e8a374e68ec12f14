"""The checks of notebook 01."""

import re
from collections import Counter

from kmr.display.checks._answers import as_number, as_positions, expect
from kmr.display.sentences import gloss_line
from kmr.sentence import FUNCTIONAL, PARTICLES, Sentence
from kmr.testbed.corpus import Pair
from kmr.testbed.corpus.split import count_shared
from kmr.testbed.studies.study import Study

_GOING = re.compile(r"\b(go(ing)?\b|attend|head|off\b|way\b|travel|commut|walk|get|leav)")
_ANOTHER_MEANING = re.compile(
    r"\b(t|no|not|never|cannot|seldom|rarely|hate|(dis)?like|love|want|stop\w*|used|from)\b"
)


def write_korean(answer: object, cards: Sentence) -> None:
    order = as_positions(answer)
    expect(sorted(order) == list(range(len(cards))), "Use each card from 0 to 7 once.")
    written = f"You wrote: {gloss_line(cards[number] for number in order)}."
    *nouns, verb = zip(order[::2], order[1::2], strict=True)
    expect(verb == (0, 4), f"{written} Where does Korean put the verb and its ending?")
    follows = all(cards[particle].functional for _, particle in nouns)
    expect(follows, f"{written} A particle follows its noun.")
    expect(set(nouns) == {(7, 3), (2, 6), (5, 1)}, f"{written} Who reads, and what is read?")


def ten_particles(answer: object, study: Study) -> None:
    def covered(tags: frozenset[str]) -> float:
        found = Counter(m for korean in study.train.korean for m in korean if m.tag in tags)
        return sum(count for _, count in found.most_common(10)) / found.total()

    share = as_number(answer)
    expect(share <= 100, "That is a count. Divide it by the count of all the particles.")
    share /= 100 if share > 1 else 1
    expect(abs(share - covered(FUNCTIONAL)) > 0.005, "You have counted the endings too.")
    expect(abs(share - covered(PARTICLES)) <= 0.005, f"You have {share:.0%}. Count only particles.")


def smuggle_a_twin(answer: object) -> None:
    english = str(answer)
    text = english.lower()
    same = {"i", "school"} <= set(re.findall("[a-z]+", text)) and _GOING.search(text)
    expect(same, "Keep the meaning. It should still have I, school and a word for going.")
    expect(not _ANOTHER_MEANING.search(text), "Keep the meaning. One of your words changes it.")
    twin, trained_on = Pair("학교에 가요.", english), Pair("학교에 갑니다.", "I go to school.")
    expect(not count_shared([twin], [trained_on]), "Caught: those are still the same words.")
