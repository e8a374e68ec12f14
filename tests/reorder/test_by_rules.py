import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr._support.resources import DATA
from kmr.analysis.cleanup import restore_final_mark
from kmr.analysis.korean import tag, tag_lines
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.explain import explain
from kmr.rules.notation import parse_rules, thesis_rules
from kmr.rules.rule import MAJOR_TYPES, Movement
from kmr.sentence import PUNCTUATION, VERBS, Sentence

THESIS, AS_PRINTED = RuleReorderer(), RuleReorderer(as_printed=True)
EXAMPLES = list(
    csv.DictReader(
        (DATA / "thesis/worked-examples.tsv").read_text("utf-8").splitlines(), delimiter="\t"
    )
)


def forms(reordering):
    return " ".join(morpheme.form for morpheme in reordering.result)


@pytest.mark.parametrize("reorderer", [THESIS, AS_PRINTED], ids=["default", "as printed"])
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: f"table {example['table']}")
def test_the_worked_examples_from_raw_and_from_tagged_text(example, reorderer):
    assert str(tag(example["korean"])) == example["tagged"]
    assert str(reorderer.reorder(tag(example["korean"]))) == example["reordered"]
    assert str(reorderer.reorder(Sentence.parse(example["tagged"]))) == example["reordered"]


@pytest.mark.parametrize(
    ("tagged", "expected"),
    [
        # The four examples of Table 9.
        ("다르|VA ㄴ|ETM 학교|NNG 에|JKB", "에 다르 학교"),
        ("친구|NNG 와|JKB 함께|MAG", "와 친구 함께"),
        ("학교|NNG 에|JKB 가|VV 면|EC", "면 에 학교 가"),
        ("가|VV 았|EP 지만|EC ,|SP 없|VA 다|EF", "가 았 , 지만 없 다"),
        # SPN: an owner and a relative clause belong to the phrase, an adverb does not.
        ("나|NP 의|JKG 집|NNG 에|JKB", "에 나 의 집"),
        ("나|NP 는|JX 곧|MAG 학교|NNG 에|JKB", "나 곧 에 학교"),
        ("사|VV 는|ETM 집|NNG 에|JKB", "에 사 집"),
        ("집|NNG 에|JKB 만|JX", "에 만 집"),
        # SPV
        ("나|NP 는|JX 잘|MAG 공부|NNG 하|XSV 지|EC 않|VX", "나 지 잘 공부 하 않"),
        # SCI stops at the previous clause; "and" then comes before "if".
        ("비|NNG 가|JKS 오|VV 고|EC 춥|VA 으면|EC", "비 오 고 으면 춥"),
        # SCD: "I can swim", but "can you swim?"
        ("나|NP 는|JX 수영|NNG 하|XSV ㄹ|ETM 수|NNB 있|VV .|SF", "나 ㄹ 수영 하 수 있 ."),
        ("너|NP 는|JX 수영|NNG 하|XSV ㄹ|ETM 수|NNB 있|VV ?|SF", "ㄹ 너 수영 하 수 있 ?"),
        # NCI has nowhere to go when the sentence ends.
        ("비싸|VA 지만|EC .|SF 좋|VA", "비싸 지만 . 좋"),
        ("미안|NNG 하|XSA ㅂ니다|EC 만|JX ,|SP 안|MAG 되|VV", "미안 하 , 만 안 되"),
    ],
)
def test_each_movement(tagged, expected):
    assert forms(THESIS.reorder(Sentence.parse(tagged))) == expected


@pytest.mark.parametrize(
    ("only", "expected"),
    [
        ("PI", "우리 는 곧 에 호찌민 도착 하 ㄹ 것 이 ㅂ니다 ."),
        ("CI", "우리 는 ㄹ 곧 호찌민 에 도착 하 것 이 ㅂ니다 ."),
        ("CE", "우리 는 곧 호찌민 에 도착 하 ㄹ 것 이 ㅂ니다 ."),
        ("O", "우리 곧 호찌민 에 도착 하 ㄹ 것 이 ."),
    ],
)
def test_each_major_type_alone(only, expected):
    sentence = Sentence.parse(EXAMPLES[0]["tagged"])
    assert forms(RuleReorderer(only=[only]).reorder(sentence)) == expected


@pytest.mark.parametrize(
    ("rules", "winner"),
    [
        ("에 → E()%NCI\n에 → E(PM1(NNG))%DEL", "DEL"),
        ("에 → E()%DEL\n에 → E()%UNM", "UNM"),
        ("에 → E()%UNM\n에 → E()%SPN", "SPN"),
        ("에 → E()%SPN\n에 → E()%SCI", "SCI"),
        ("에 → E()%SCI\n에 → E()%NCI", "NCI"),
    ],
)
def test_algorithm_1_prefers_more_features_then_wider_movements(rules, winner):
    reordering = RuleReorderer(parse_rules(rules)).reorder(Sentence.parse("집|NNG 에|JKB"))
    account = explain(reordering)[1]
    assert account.movement == winner
    assert account.outranked == (rules.splitlines()[0],)


@pytest.mark.parametrize("as_printed", [False, True])
@pytest.mark.parametrize(
    ("rules", "tagged", "expected"),
    [
        # Algorithm 2 inserts at the front, so the later of two morphemes comes first.
        ("시 → E()%SCI\n면 → E()%SCI", "가|VV 시|EP 면|EC 돈|NNG", "면 시 가 돈"),
        ("시 → E()%SCI\n면 → E()%SCD", "가|VV 시|EP 면|EC 돈|NNG", "면 시 가 돈"),
        ("시 → E()%SCD\n면 → E()%SCI", "가|VV 시|EP 면|EC 돈|NNG", "면 시 가 돈"),
        ("시|EP 면|EC → E()%SCI", "가|VV 시|EP 면|EC 돈|NNG", "시 면 가 돈"),
        # Within a phrase, morphemes keep their order, behind those that go to the clause's front.
        ("시 → E()%SPV\n면 → E()%SPV", "가|VV 시|EP 면|EC 돈|NNG", "시 면 가 돈"),
        ("시 → E()%SCI\n면 → E()%SPV", "가|VV 시|EP 면|EC 돈|NNG", "시 면 가 돈"),
        ("에 → E()%SPN\n만 → E()%SPN", "집|NNG 에|JKB 만|JX", "에 만 집"),
        ("에 → E()%SCI\n만 → E()%SPN", "집|NNG 에|JKB 만|JX", "에 만 집"),
        ("고 → E()%NCI\n에 → E()%SPN", "가|VV 고|EC ,|SP 집|NNG 에|JKB", "가 , 고 에 집"),
    ],
)
def test_morphemes_that_land_in_one_place(rules, tagged, expected, as_printed):
    reorderer = RuleReorderer(parse_rules(rules), as_printed=as_printed)
    assert forms(reorderer.reorder(Sentence.parse(tagged))) == expected


@pytest.mark.parametrize(
    ("tagged", "default", "as_printed"),
    [
        # Table 19 stops at any verb: an adjective, or the stem of the previous clause.
        ("크|VA ㄴ|ETM 집|NNG 을|JKO 사|VV 면|EC ,|SP", "면 크 집 사 ,", "크 면 집 사 ,"),
        ("자|VV 고|EC 밥|NNG 먹|VV 으면|EC ,|SP", "자 고 으면 밥 먹 ,", "자 으면 고 밥 먹 ,"),
        ("네|IC ,|SP 집|NNG 사|VV 면|EC ,|SP", "네 , 면 집 사 ,", "네 , 면 집 사 ,"),
        # It scans the reordered sentence, in which 고 no longer parts the two verbs.
        ("밥|NNG 먹|VV 고|EC 싶|VX 으면|EC ,|SP", "으면 밥 먹 싶 ,", "으면 밥 먹 싶 ,"),
        # SCD looks for a subject in the stretch that the scan has passed, except in a question.
        (
            "나|NP 는|JX 크|VA ㄴ|ETM 집|NNG 사|VV ㄹ|ETM 수|NNB",
            "나 ㄹ 크 집 사 수",
            "나 크 ㄹ 집 사 수",
        ),
        ("곧|MAG 비|NNG 가|JKS 오|VV ㄹ|ETM 수|NNB", "곧 비 ㄹ 오 수", "곧 비 ㄹ 오 수"),
        ("비|NNG 가|JKS 오|VV ㄹ|ETM 수|NNB ?|SF", "ㄹ 비 오 수 ?", "ㄹ 비 오 수 ?"),
    ],
)
def test_table_19_as_printed_beside_the_default(tagged, default, as_printed):
    sentence = Sentence.parse(tagged)
    assert forms(THESIS.reorder(sentence)) == default
    assert forms(AS_PRINTED.reorder(sentence)) == as_printed


def test_scd_as_printed_follows_a_subject_particle_that_is_kept():
    reorderer = RuleReorderer(only=["CI"], as_printed=True)
    assert forms(reorderer.reorder(Sentence.parse("비|NNG 가|JKS 오|VV ㄹ|ETM 수|NNB"))) == (
        "비 가 ㄹ 오 수"
    )


def table_19(sentence, movements):
    """The thesis's Algorithm 2, statement for statement."""
    reordered = []
    for morph in sentence:
        if morph.form not in movements:
            reordered.append(morph)
        elif movements[morph.form] == "SCI":
            stop_at, passed_verb_at, passed_verb = -1, -1, False
            for q in range(len(reordered) - 1, -1, -1):
                if reordered[q].tag in VERBS:
                    passed_verb = True
                elif passed_verb:
                    passed_verb_at = q + 1
                    break
            if passed_verb_at > 0:
                for r in range(passed_verb_at - 1, -1, -1):
                    if reordered[r].tag in VERBS | PUNCTUATION:
                        stop_at = r
                        break
            reordered.insert(stop_at + 1 if stop_at != -1 else 0, morph)
    return reordered


@settings(max_examples=200)
@given(st.lists(st.sampled_from(Sentence.parse("집|NNG 가|VV 주|VX 면|EC 시|EP 어|EC 고|EC ,|SP"))))
def test_as_printed_equals_a_transcription_of_table_19(morphemes):
    sentence = Sentence((*morphemes, *Sentence.parse("끝|NNG")))
    movements = {"면": "SCI", "시": "SCI", "어": "DEL"}
    rules = parse_rules("\n".join(f"{form} → E()%{way}" for form, way in movements.items()))
    result = RuleReorderer(rules, as_printed=True).reorder(sentence).result
    assert list(result) == table_19(sentence, movements)


@pytest.mark.parametrize("as_printed", [False, True])
@pytest.mark.parametrize("only", [tuple(MAJOR_TYPES), ("PI", "O"), ()])
def test_a_saved_reorderer_keeps_its_options(tmp_path, only, as_printed):
    RuleReorderer(only=only, as_printed=as_printed).save(tmp_path / "saved.rules")
    loaded = RuleReorderer.load(tmp_path / "saved.rules")
    assert (loaded.rules, loaded.only, loaded.as_printed) == (thesis_rules(), only, as_printed)


def test_with_no_final_mark_the_same_rules_win_as_in_training():
    typed = tag("시계를 줬어요")
    as_typed, as_trained = THESIS.reorder(typed), THESIS.reorder(restore_final_mark(typed))
    assert as_typed.moves == as_trained.moves
    assert (forms(as_typed), forms(as_trained)) == ("시계 주", "시계 주 .")


def test_a_unit_moves_as_one_and_outranks_its_parts():
    rules = parse_rules("ㄹ|ETM → E(PP1(NNB))%DEL\nㄹ|ETM 수|NNB 있|VV → E(PP1(EF))%SCD")
    reordering = RuleReorderer(rules).reorder(tag("나는 김치를 먹을 수 있다."))
    assert forms(reordering) == "나 는 을 수 있 김치 를 먹 다 ."


def test_a_unit_must_be_there_whole_and_its_parts_then_get_no_rule_of_their_own():
    reorderer = RuleReorderer(parse_rules("에|JKB 만|JX → E()%SPN\n만 → E()%DEL"))
    assert forms(reorderer.reorder(Sentence.parse("집|NNG 에|JKB 만|JX"))) == "에 만 집"
    assert forms(reorderer.reorder(Sentence.parse("집|NNG 에|JKB 도|JX"))) == "집 에 도"
    assert forms(reorderer.reorder(Sentence.parse("집|NNG 에|JKB"))) == "집 에"


CONTENT = "나|NP 학교|NNG 것|NNB 수|NNB 가|VV 있|VV 좋|VA 주|VX 하|XSV 이|VCP 곧|MAG 새|MM"
VOCABULARY = sorted({rule.unit[0] for rule in thesis_rules()})
lines = st.lists(
    st.sampled_from(VOCABULARY)
    | st.sampled_from(Sentence.parse(CONTENT))
    | st.sampled_from(Sentence.parse('.|SF ?|SF ,|SP "|SS 에|JKB 고|EC 면|EC ㄹ|ETM 만|JX')),
    max_size=25,
).map(Sentence)


@settings(max_examples=300)
@given(lines, st.sets(st.sampled_from(sorted(MAJOR_TYPES))), st.booleans())
def test_only_functional_morphemes_move_and_within_their_sentence(line, only, as_printed):
    reorderer = RuleReorderer(only=only, as_printed=as_printed)
    reordering = reorderer.reorder(line)
    order = list(reordering.order)
    deleted = [move.position for move in reordering.moves if move.movement == Movement.DEL]
    assert sorted(order + deleted) == list(range(len(line)))

    content = [position for position, morpheme in enumerate(line) if not morpheme.functional]
    assert [position for position in order if position in content] == content

    separately = [
        span.start + position
        for span in line.spans()
        for position in reorderer.reorder(Sentence(line[i] for i in span)).order
    ]
    assert order == separately
    for span in line.spans():
        if line[span[-1]].tag == "SF":
            assert [position for position in order if position in span][-1] == span[-1]


def test_appendix_a_covers_the_benchmark(shared):
    text = (shared / "benchmark/everyday/tune.ko").read_text("utf-8").splitlines()
    sentences = [restore_final_mark(sentence) for sentence in tag_lines(text)]
    matched = sum(len(THESIS.reorder(sentence).moves) for sentence in sentences)
    assert matched >= 0.85 * sum(m.functional for sentence in sentences for m in sentence)
