"""The paper's examples are romanised; here they are in Hangul, tagged as Kiwi tags them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr.analysis.english import penn_tags
from kmr.errors import KmrError
from kmr.rules.notation import parse_rule, thesis_rules
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.experiment.systems import SYSTEMS
from kmr.testbed.models.model import Model
from kmr.testbed.related.moon_lee import (
    ENGLISH,
    Recogniser,
    UnitReorderer,
    UnitType,
    learn_units,
    mine_units,
    parse_unit,
    read_units,
    starter_units,
)
from kmr.testbed.reports.moon_lee import draw_sample, labelled_sample
from kmr.testbed.studies.study import Study

STARTER = Recogniser(starter_units())
# The paper's (4), rebuilt around the positions that its text gives: 3 and 6, 11 and 12.
MOUTH = Sentence.parse(
    "너|NP 가|JKS 입|NNG 을|JKO 그렇게|MAG 놀리|VV 면|EC 친구|NNG 가|JKS 좋아하|VV 지|EC 않|VX"
)


def found(tagged, recogniser=STARTER):
    return [(m.unit.meaning, *m.positions) for m in recogniser.recognise(Sentence.parse(tagged))]


def fused(tagged, rules=()):
    return str(UnitReorderer(starter_units(), rules).reorder(Sentence.parse(tagged)))


@pytest.mark.parametrize(
    ("tagged", "kind"),
    [
        ("워드|NNG 프로세서|NNG", "compound word"),
        ("여쭈|VV 어|EC 보|VX", "compound word"),
        ("축하|NNG 하|XSV", "verbal noun"),
        ("소란|NNG 피우|VV", "collocation pattern"),
        ("는|ETM 것|NNB 같|VA", "modality"),
        ("크|VA ㄴ|ETM 코|NNG 다치|VV", "idiom"),
        ("세상|NNG 물정|NNG 모르|VV", "idiom"),
        ("처음|NNG 뵙|VV 겠|EP 습니다|EF", "colloquial idiomatic phrase"),
        ("잘|MAG 먹|VV 었|EP 습니다|EF", "colloquial idiomatic phrase"),
        ("을|JKO 위하|VV ㄴ|ETM", "semi-word"),
    ],
)
def test_the_units_of_table_1_and_figure_3(tagged, kind):
    sentence = Sentence.parse(tagged)
    [match] = STARTER.recognise(sentence)
    assert (match.unit.type, match.positions) == (kind, tuple(range(len(sentence))))
    assert match.comparisons == len(sentence)


def test_example_1_the_order_is_fixed():
    assert found("크|VA ㄴ|ETM 코|NNG 다치|VV 었|EP 다|EF")[0][0] == "have a bitter experience"
    assert found("코|NNG 를|JKO 다치|VV 어서|EC 크|VA ㄴ|ETM 일|NNG 이|VCP 다|EF") == []


def test_example_2_only_one_particle_may_slip_into_a_modality():
    assert found("가|VV ㄹ|ETM 수|NNB 도|JX 있|VV 다|EF") == [("can", 1, 2, 4)]
    assert found("가|VV ㄹ|ETM 수|NNB 잘|MAG 있|VV 다|EF") == []
    assert found("가|VV ㄹ|ETM 수|NNB 만|JX 은|JX 있|VV 다|EF") == []
    assert found("워드|NNG 의|JKG 프로세서|NNG") == []


def test_rule_1_the_scopes_of_example_4_are_3_and_1():
    assert STARTER.scope(MOUTH, 2, float("inf"), "V") == 3
    assert STARTER.scope(MOUTH, 10, 2, "V") == 1
    assert [(m.positions, m.comparisons) for m in STARTER.recognise(MOUTH)] == [
        ((2, 5), 4),
        ((10, 11), 2),
    ]


def test_rule_1_another_verb_ends_the_scope_as_in_example_5():
    ruined = "신세|NNG 를|JKO 망치|VV 고|EC 빚|NNG 을|JKO 지|VV 었|EP 다|EF"
    assert STARTER.scope(Sentence.parse(ruined), 0, float("inf"), "V") == 2
    assert found(ruined) == []


def test_no_scope_crosses_a_full_stop():
    assert found("비|NNG !|SF 빨리|MAG 오|VV 아|EF") == []


def test_rule_2_with_examples_3_and_4():
    assert fused("신세|NNG 를|JKO 그|NP 에게|JKB 지|VV 다|EF") == "그|NP 에게|JKB 신세_지|VV 다|EF"
    assert fused("입|NNG 을|JKO 그렇게|MAG 놀리|VV") == "그렇게|MAG 입_놀리|VV"
    assert fused("입|NNG 을|JKO 그렇게|MAG 도|JX 놀리|VV") == "그렇게|MAG 도|JX 입_놀리|VV"


def test_rule_3_the_earlier_unit_takes_a_shared_morpheme():
    # 휴대 전화 "mobile phone" starts before 전화 번호 "phone number".
    assert found("휴대|NNG 전화|NNG 번호|NNG") == [("mobile phone", 0, 1)]
    assert found("생각|NNG 을|JKO 말|NNG 하|XSV") == [("think", 0, 3)]


@pytest.mark.parametrize("step", [1, -1])
def test_rule_4_the_superset_wins(step):
    recogniser = Recogniser(starter_units()[::step])
    assert found("잠시|MAG 만|JX 요|EF", recogniser) == [("wait a moment", 0, 1, 2)]
    assert found("잠시|MAG 만|JX 쉬|VV", recogniser) == [("for a little while", 0, 1)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("They prevent him from going .", [(1, 3, 4)]),
        ("Rain prevented the old man from going .", [(1, 5, 6)]),
        ("They prevent theft in shops from happening .", []),  # "in" ends the scope
        ("They prevent him from sleep .", []),
    ],
)
def test_english_with_gaps(text, expected):
    unit = parse_unit("prevent(V,inf) from(P,1) *(VBG,0)", language=ENGLISH)
    sentence = Sentence(map(Morpheme, text.split(), penn_tags(text.split())))
    assert [m.positions for m in Recogniser([unit], ENGLISH).recognise(sentence)] == expected
    with pytest.raises(KmrError, match="another language"):
        Recogniser([unit])


def test_a_unit_moves_by_the_rule_for_a_run_and_takes_all_its_links():
    rule = parse_rule("ㄹ|ETM 수|NNB 있|VV → E()%SCD")
    sentence = Sentence.parse("나|NP 는|JX 가|VV ㄹ|ETM 수|NNB 도|JX 있|VV 다|EF")
    reordering = UnitReorderer(starter_units(), [rule]).reorder(sentence)
    assert str(reordering) == "나|NP 는|JX ㄹ_수_있|VV 가|VV 다|EF"
    # I can go too
    assert reordering.carry([(0, 0), (2, 2), (4, 1), (6, 1), (5, 3)]) == [(0, 0), (2, 1), (3, 2)]
    assert reordering.deleted == [Morpheme("도", "JX")]


PIECES = Sentence.parse(
    "신세|NNG 말|NNG 를|JKO 도|JX 지|VV 하|VV 지|EC 않|VX 위하|VV ㄴ|ETM ㄹ|ETM 수|NNB 있|VV .|SF"
)


@given(st.lists(st.sampled_from(PIECES), max_size=14).map(Sentence), st.booleans())
def test_only_particles_and_endings_are_ever_lost(sentence, moved):
    reorderer = UnitReorderer(starter_units(), thesis_rules() if moved else ())
    reordering = reorderer.reorder(sentence)
    assert len(set(reordering.order)) == len(reordering.order)
    assert all(morpheme.functional for morpheme in reordering.deleted)
    carried = reordering.carry((at, at) for at in range(len(sentence)))
    assert [old for _, old in carried] == list(reordering.order)
    assert {new for new, _ in carried} == set(range(len(reordering.result)))


def test_mining_needs_one_shared_word_most_of_the_time():
    sentence, english = Sentence.parse("가|VV 고|EC 싶|VX"), ["want", "to", "go"]
    together, apart = [(0, 2), (1, 0), (2, 0)], [(0, 2), (1, 1), (2, 0)]

    def mined(links):
        units = mine_units([sentence] * len(links), [english] * len(links), links)
        return [(str(unit), unit.type, unit.meaning) for unit in units]

    assert mined([together] * 5 + [apart] * 5) == [("고(mC,1) 싶(V,0)", "modality", "want")]
    assert mined([together] * 5 + [apart] * 6) == mined([together] * 4) == []
    # Of the starter units, the translator gets only those that it will have seen.
    assert [u.meaning for u in learn_units([sentence] * 5, [english] * 5, [[]] * 5)] == ["want to"]


def test_the_starter_set_has_every_type_and_reads_back():
    assert {unit.type for unit in starter_units()} == set(UnitType)
    assert all(parse_unit(str(unit), *unit[1:]) == unit for unit in starter_units())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("신세(N,3) 지(V,0)\tidiom\t", "distance is 1, 2"),
        ("신세(N,0) 지(V,0)\tidiom\t", "belongs to the last"),
        ("신세(Noun,1) 지(V,0)\tidiom\t", "not a part of speech"),
        ("신세(N,0)\tidiom\t", "two or more"),
        ("신세 지\tidiom\t", "looks like"),
        ("신세(N,1) 지(V,0)\tproverb\t", "not a type"),
        ("신세(N,1) 지(V,0)", "tabs"),
        ("# kmr units, format 2", "newer release"),
    ],
)
def test_a_bad_dictionary_names_its_line(tmp_path, line, cause):
    (tmp_path / "mine.tsv").write_text(f"# mine\n{line}\n", "utf-8")
    with pytest.raises(KmrError, match=f"mine.tsv, line 2: .*{cause}"):
        read_units(tmp_path / "mine.tsv")


@given(st.text("가*/-(),012∞NV ", max_size=24))
def test_any_notation_is_read_or_refused(text):
    try:
        unit = parse_unit(text)
    except KmrError:
        return
    assert len(unit.components) > 1


def test_the_labels_are_of_what_the_recogniser_finds_today():
    drawn = draw_sample()
    assert labelled_sample()[drawn.columns].to_dict("records") == drawn.to_dict("records")


def test_the_system_trains_and_reloads(tmp_path):
    study = Study.of("phrasebook")
    model = SYSTEMS["units"].train(study)
    model.save(tmp_path)
    sentences = study.tune.korean[:30]
    assert any("_" in str(model.front_end.reorderer.reorder(each)) for each in sentences)
    assert Model.load(tmp_path).translate_tagged(sentences) == model.translate_tagged(sentences)
