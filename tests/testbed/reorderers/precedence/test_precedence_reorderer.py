"""The reorderer against its definition, written out slowly."""

import pickle
import random
from itertools import combinations

import pytest

from kmr import KmrError, Sentence
from kmr.analysis.cleanup import clean_up
from kmr.display.draw import draw
from kmr.testbed.reorderers.precedence import PrecedenceReorderer, ReverseReorderer
from kmr.testbed.reorderers.precedence.rule import DEFAULT

MORPHEMES = Sentence.parse(
    "나|NP 뭐|NP 책|NNG 은|JX 을|JKO 에|JKB 가|VV 싶|VX 고|EC 을|ETM 어요|EF ,|SP .|SF ?|SF"
)
WORDS = ["noun", "verb", "marker", "JKO", "는|JX", "ㄹ", "question-word", "[JKB EC]", "!NP", "any"]
IFS = ["question", "no verb follows", "second marker precedes", "next marker is not JKO"]
IFS += ["previous noun is 책", "third next ending is [EF none]"]
HO_CHI_MINH = Sentence.parse(
    "우리|NP 는|JX 곧|MAG 호찌민|NNP 에|JKB 도착|NNG 하|XSV ㄹ|ETM 것|NNB 이|VCP ㅂ니다|EF .|SF"
)


def random_case(seed):
    draw = random.Random(seed)
    lines = []
    for _ in range(draw.randint(0, 12)):
        left, right = (draw.choices([*WORDS, "edge"], k=draw.randint(0, 2)) for _ in "lr")
        action = f"{draw.choice(['keep', 'swap'])} {draw.choice([0, 2, 3, 7, 99])}"
        action = "drop" if left[-1:] == ["JKO"] else action
        ifs = ["if", draw.choice(IFS)] * (draw.random() < 0.4)
        lines.append(" ".join([*left, "_", *right, action, *ifs]))
    sentence = Sentence(draw.choices(MORPHEMES, k=draw.randint(0, 25)))
    return PrecedenceReorderer("\n".join(lines)), sentence


def fits(rule, sentence, gap):
    """Does the rule fit the gap before `sentence[gap]`?"""
    for condition in rule.conditions:
        step, among = condition.place
        side = sentence[gap:] if step > 0 else sentence[:gap][::-1]
        seen = [*filter(among.fits, side), None, None, None]
        if not condition.holds(seen[abs(step) - 1]):
            return False
    return True


@pytest.mark.parametrize("block", range(4))
def test_two_morphemes_change_places_exactly_when_the_strongest_gap_between_them_swaps(block):
    for seed in range(100 * block, 100 * block + 100):
        reorderer, line = random_case(seed)
        line = clean_up(line)
        place = {old: new for new, old in enumerate(reorderer.reorder(line).order)}
        for span in line.spans():
            one = line[span.start : span.stop]
            fitting = [[r for r in reorderer.rules if fits(r, one, n + 1)] for n in range(len(one))]
            kept = [n for n, rs in enumerate(fitting) if not any(r.action == "drop" for r in rs)]
            assert kept == [n for n in range(len(one)) if span[n] in place]
            deciding = [[DEFAULT, *(r for r in rs if r.action != "drop")][-1] for rs in fitting]
            for first, second in combinations(kept, 2):
                _, keeps = max((r.strength, r.action == "keep") for r in deciding[first:second])
                assert (place[span[first]] < place[span[second]]) == keeps, seed


def test_the_result_is_a_permutation_with_deletions_and_nothing_crosses_a_sentence_s_edge():
    for seed in range(400):
        by_rules, line = random_case(seed)
        sentence_of = {at: n for n, span in enumerate(line.spans()) for at in span}
        for reorderer in by_rules, ReverseReorderer():
            found = reorderer.reorder(line)
            deleted = [move.position for move in found.moves if move.movement == "DEL"]
            assert sorted([*found.order, *deleted]) == list(range(len(line)))
            assert sorted(found.order, key=sentence_of.get) == list(found.order)


def test_whatever_goes_ahead_of_another_morpheme_has_a_rule_for_its_reason():
    for seed in range(200):
        reorderer, line = random_case(seed)
        found = reorderer.reorder(line)
        reasons = {move.position: move.reason for move in found.moves}
        ahead = {first for first, second in combinations(found.order, 2) if first > second}
        assert all("swap" in reasons[position] for position in ahead)
        assert set(reasons.values()) <= set(map(str, reorderer.rules))


def test_the_starter_set_gives_english_order():
    found = PrecedenceReorderer().reorder(HO_CHI_MINH)
    assert (
        " ".join(m.form for m in found.result) == "우리 는 곧 ㄹ 것 이 도착 하 에 호찌민 ㅂ니다 ."
    )
    assert found.moves[0][:3] == (4, "SWAP", "_ JKB swap 3")
    assert all(rule.comment for rule in PrecedenceReorderer().rules)


def test_a_line_without_its_final_mark_is_ordered_as_if_it_had_one():
    reorderer = PrecedenceReorderer("_ EF swap 3 if SF follows \n _ SF keep 9")
    assert reorderer.reorder(Sentence.parse("가|VV 어|EF")).order == (1, 0)


def test_a_very_long_sentence_needs_no_recursion():
    line = Sentence(Sentence.parse("학교|NNG 에|JKB") * 5_000)
    reorderer = PrecedenceReorderer()
    assert reorderer.reorder(line).order == tuple(reversed(range(len(line))))
    assert repr(reorderer.tree(line)).count("<") == len(line) - 1


def test_reverse_keeps_the_subject_and_the_punctuation():
    line = Sentence.parse("네|IC ,|SP 그|NP 가|JKS 책|NNG 을|JKO 읽|VV 다|EF .|SF")
    assert ReverseReorderer().reorder(line).order == (0, 1, 2, 3, 7, 6, 5, 4, 8)


@pytest.mark.parametrize("kind", [PrecedenceReorderer, ReverseReorderer])
def test_a_reorderer_is_stored_and_pickled_whole(kind, tmp_path):
    reorderer = kind()
    before = pickle.dumps(reorderer)
    found = reorderer.reorder(HO_CHI_MINH)
    assert pickle.dumps(reorderer) == before
    reorderer.save(tmp_path / "stored")
    for copy in kind.load(tmp_path / "stored"), pickle.loads(before):
        assert copy.reorder(HO_CHI_MINH) == found
    (tmp_path / "stored").write_text("nonsense")
    with pytest.raises(KmrError, match="line 1"):
        kind.load(tmp_path / "stored")


def test_the_tree_is_drawn_with_the_rule_behind_each_cut():
    reorderer = PrecedenceReorderer("_ JKB swap 3 \n JKB _ swap 7 \n <b>|SW drop")
    figure = draw(reorderer.tree(Sentence.parse("학교|NNG 에|JKB 가|VV <b>|SW")))
    assert all(label in figure.body for label in (">A swap 3<", ">B swap 7<", ">C drop<"))
    assert "B: JKB _ swap 7 — After an adverbial particle" in figure.text
    assert "New order: go · to / at · school" in figure.text and "<b>" not in figure.body
    assert draw(reorderer.tree(Sentence())).svg()
