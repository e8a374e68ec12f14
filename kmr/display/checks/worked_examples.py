"""The checks of notebook 05."""

from kmr.align.order import crossings
from kmr.display.checks._answers import as_positions, as_reorderer, as_words, expect, expect_to_fire
from kmr.reorder.by_rules import RuleReorderer
from kmr.rules.notation import thesis_rules
from kmr.rules.rule import Movement, Rule
from kmr.sentence import Sentence
from kmr.testbed.studies.study import Study

_TYPES = {"phrase-internal": "PI", "clause-internal": "CI", "clause-external": "CE"}


def be_the_reorderer(answer: object, sentence: Sentence) -> None:
    order, right = as_positions(answer), list(RuleReorderer().reorder(sentence).order)
    expect(sorted(order) == sorted(right), "Keep each white card once, and one shaded card.")
    expect(order == right, "Only card 5 moves, and SPN passes the noun and all that describes it.")


def repair_too(answer: object) -> None:
    theirs = [rule for rule in as_reorderer(answer).rules if isinstance(rule, Rule)]
    expect(theirs, "Write a rule in the thesis's notation.")
    repaired = RuleReorderer([*thesis_rules(), *theirs])

    def movement(tagged: str) -> Movement:
        sentence = Sentence.parse(tagged)
        return repaired.matches(sentence, sentence.tokens().index("도|JX"))[0].movement

    brother = "제|MM 동생|NNG 도|JX 같|VA 은|ETM 비행기|NNG 를|JKO 타|VV ㅂ니다|EF .|SF"
    expect_to_fire(theirs, repaired, [Sentence.parse(brother)])
    expect(movement(brother) is Movement.UNM, "Your rule decides, but its movement is not 'stay'.")
    water, sunday = "물|NNG 도|JX 주|VV 어|EF .|SF", "일요일|NNG 에|JKB 도|JX 가|VV 아|EF .|SF"
    expect(movement(water) is Movement.UNM, "It must work after any noun, as in 'water too'.")
    expect(
        movement(sunday) is Movement.SPN,
        "It must work only after a noun. In 'Sunday on too' it follows a particle.",
    )


def best_type(answer: object, study: Study) -> None:
    said = "-".join(as_words(answer))
    chosen = _TYPES.get(said, said.upper())
    expect(chosen in _TYPES.values(), 'Answer "PI", "CI" or "CE".')
    pairs, left = list(zip(study.train.korean, study.links, strict=True)), {}
    for name in _TYPES.values():
        alone = RuleReorderer(only=[name])
        left[name] = sum(crossings(alone.reorder(korean).carry(links)) for korean, links in pairs)
    hint = f"{chosen} leaves {left[chosen]:,} crossings, and another type leaves fewer."
    expect(left[chosen] == min(left.values()), hint)
