"""Reading and writing precedence rules."""

import hashlib
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr import KmrError, Morpheme, RuleReorderer, Sentence
from kmr._support.resources import DATA
from kmr.rules.notation import is_unedited
from kmr.sentence import TAGS
from kmr.testbed.reorderers.precedence import (
    PrecedenceReorderer,
    PrecedenceRule,
    format_precedence,
    names,
    parse_precedence,
    read_precedence,
    starter_rules,
    write_precedence,
)
from kmr.testbed.reorderers.precedence.rule import Condition, Place
from kmr.testbed.reorderers.precedence.words import ANY, CLASSES, NONE, Word
from kmr.testbed.reorderers.rule_files import (
    parse_reorderer,
    read_reorderer,
    rule_usage,
    rule_warnings,
)
from kmr.testbed.words import glosses


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("JKO _       swap 7      # book (object) read -> read book", "JKO _ swap 7"),
        ("\tjko_\tSWAP7", "JKO _ swap 7"),
        ("Object Particle ___ -> swap 7", "JKO _ swap 7"),
        ("object_particle_ → swap: 7", "JKO _ swap 7"),
        ("JKO ＿ => swap ７ ＃ wide", "JKO _ swap 7"),
        ("JKO\u00a0_\u200b: swap 07", "JKO _ swap 7"),
        ("_ \u11af/ETM swap 3", "_ ㄹ|ETM swap 3"),
        ("_ -면 swap 9", "_ 면 swap 9"),
        ("_ will|etm swap 3", "_ ㄹ|ETM swap 3"),
        ("_ l|ending swap 3", "_ ㄹ|ETM swap 3"),
        ("_ “want”|VX swap 3", "_ 싶|VX swap 3"),
        ("(topic) _ keep 8", "는|JX _ keep 8"),
        ("school _ e swap 3", "학교|NNG _ 에|JKB swap 3"),
        ("hakgyo _ keep 0", "학교|NNG _ keep 0"),
        ("_ ,|SC keep 10", "_ ,|SP keep 10"),
        ("_ !|SF keep 10", r"_ \!|SF keep 10"),
        ("^ pronoun * _ ![JKS, JX] $ keep 8", "start NP any _ ![JKS JX] end keep 8"),
        ("object-particle delete", "JKO _ drop"),
        ("JKS _ if the next verb is not a copula swap 7", "JKS _ swap 7 if next verb is not VCP"),
        ("_ EC keep 8 if next verb is none", "_ EC keep 8 if no verb follows"),
        (
            "_ EC keep 8 IF NOT QUESTION and JX precedes",
            "_ EC keep 8 if JX precedes and not question",
        ),
        (
            "_ myeon|EC swap 9 if no second marker precedes",
            "_ 면|EC swap 9 if no second marker precedes",
        ),
    ],
)
def test_a_rule_can_be_written_in_many_ways(written, meant):
    assert [str(rule) for rule in parse_precedence(written)] == [meant]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("JKO swap 7", "one _ to mark the gap, not 0"),
        ("JKO _ VV _ swap 7", "not 2"),
        ("JKO _ 7", "expected keep, swap or drop"),
        ("JKO _ swap", "needs a strength"),
        ("JKO _ swap 100", "0 to 99, not '100'"),
        ("JKO _ swap -1", "not '-1'"),
        ("JKO _ swap 2.5", "not '2.5'"),
        ("JKO _ swap 7 the verb", "expected if"),
        ("JKO _ swap 7 if", "cannot read the condition"),
        ("JKO _ swap 7 if verb", "cannot read the condition 'verb'"),
        ("JKO _ swap 7 if next any is VV", "beside the _"),
        ("JKO _ ... VV swap 7", "add a condition"),
        ("[JKS JX _ keep 8", "brackets do not match"),
        ("_ JKO drop", "name one"),
        ("[] _ keep 8", "nothing between"),
        ("JKP _ swap 7", "did you mean JK"),
        ("objct-particle _ swap 7", "did you mean object-particle"),
        ("학교|NNX _ keep 2", "NNX is not a Sejong tag"),
        ("school|VV _ keep 2", "no VV is called 'school', but there is 학교|NNG"),
        ("_ will swap 3", "겠|EP"),
        ("_ will swap 3", "ㄹ|ETM"),
        ("neun _ keep 8", "는|JX"),
        ("_ if swap 9", "면|EC"),
        ("에 → E()%SPN", "thesis's notation"),
        ("# kmr precedence rules, format 2", "newer release"),
        ("any " * 600 + "_ keep 2", "characters long"),
    ],
)
def test_a_mistake_gets_its_file_line_and_cause(line, cause, tmp_path):
    path = tmp_path / "mine.rules"
    path.write_text(f"_ JKB swap 3\n\n{line}\n", "utf-8")
    with pytest.raises(KmrError) as caught:
        read_reorderer(path)
    assert (caught.value.file, caught.value.line) == (path, 3)
    assert cause in caught.value.cause


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*'_[]!|/\\"=#*', "swap", "drop", "7", " ", "if", "is", "EC"])))
def test_any_line_is_read_or_refused_politely(pieces):
    for text in ("".join(pieces), " ".join(pieces), f"{''.join(pieces)} _ keep 2"):
        try:
            rules = parse_precedence(text)
        except KmrError as error:
            assert error.line == 1
        else:
            assert all(rule.english for rule in rules)
            assert parse_precedence(format_precedence(rules)) == rules


_FORMS = st.sampled_from(["를", "ㄹ", "n't", "TV", "keep", "if", "and", "the", "7", "...", "->"])
_FORMS |= st.text(r"""a가_#[]!|/\"“=^$*-:,.'""", min_size=1, max_size=3)
_KINDS = st.sampled_from([*sorted(TAGS), *CLASSES, "PRP$", "VBD", "#", "-LRB-"])
_WORDS = st.builds(Word, st.just("") | _FORMS, _KINDS)
_PLACES = st.builds(Place, st.sampled_from([-3, -2, -1, 1, 2, 3]), st.just(ANY) | _WORDS)
_CHOICES = st.lists(_WORDS | st.just(NONE), min_size=1, max_size=3).map(tuple)
_RULES = st.builds(
    PrecedenceRule,
    st.lists(
        st.builds(Condition, _PLACES, _CHOICES, st.booleans()), max_size=3, unique_by=lambda c: c[0]
    ).map(tuple),
    st.sampled_from(["keep", "swap"]),
    st.integers(0, 99),
    count=st.none() | st.integers(0, 10**6),
    gain=st.sampled_from([None, 0.0, 10.0, 0.0001, -1.25]),
    comment=st.sampled_from(["", "go not -> not go # [so]"]),
)


@settings(max_examples=80, derandomize=True, deadline=None)
@given(st.lists(_RULES, max_size=3).map(tuple))
def test_files_round_trip_whatever_the_words(rules):
    assert parse_precedence(format_precedence(rules)) == rules


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp949"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_file_may_be_saved_by_any_editor(encoding, end, tmp_path):
    text = format_precedence(starter_rules())
    text = unicodedata.normalize("NFD", text) if encoding == "utf-8" else text
    path = tmp_path / "mine.txt"
    path.write_bytes(text.replace("\n", end).encode(encoding))
    assert read_reorderer(path).rules == starter_rules()


def test_a_written_file_knows_whether_it_has_been_edited(tmp_path):
    path = tmp_path / "mine.rules"
    write_precedence(starter_rules(), path)
    assert is_unedited(path) and read_precedence(path) == starter_rules()
    path.write_text(path.read_text("utf-8").replace("swap 3", "swap 5"), "utf-8")
    assert not is_unedited(path)


def test_either_notation_is_known_without_its_version_line():
    assert type(parse_reorderer("# swap _ keep\n에 → E()%SPN  # drop _")) is RuleReorderer
    assert type(parse_reorderer("# 에 → E()%SPN\nJKO drop")) is PrecedenceReorderer
    assert len(read_reorderer("thesis").rules) == 268
    assert read_reorderer(DATA / "thesis" / "appendix-a.rules").rules == RuleReorderer().rules
    assert read_reorderer("starter").rules == starter_rules()


def test_the_name_that_the_course_gives_a_tag_covers_that_tag():
    for tag, name in glosses.TAG_NAMES.items():
        [rule] = parse_precedence(f"{name} _ keep 4")
        [condition] = rule.conditions
        assert condition.holds(Morpheme("가", tag)), name


def test_the_names_of_format_1_are_frozen(monkeypatch):
    text = (DATA / "precedence" / "names.tsv").read_text("utf-8")
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "02b4ad5ab6aca377"
    grown = {Morpheme("학당", "NNG"): "school", Morpheme("도롱뇽", "NNG"): "salamander"}
    monkeypatch.setattr(names, "glossary", lambda: grown)
    assert str(names.read_word("school")) == "학교|NNG"
    with pytest.raises(KmrError, match=r"write 도롱뇽\|NNG"):
        names.read_word("salamander")


@pytest.mark.parametrize(
    ("rule", "english"),
    [
        (
            "noun JKO _ drop if question",
            "Drop an object particle after a noun, if the sentence is a question.",
        ),
        (
            "start NP _ !verb keep 8 if no JKS follows",
            "After the start of the sentence followed by a pronoun and before anything but a verb, "
            "if no subject particle comes later, keep the two sides in order, with strength 8.",
        ),
        (
            "_ 싶|VX swap 3 if previous ending is not [EC EF]",
            "Before 싶 sip “want”, if the previous ending is not a connecting ending or a final "
            "ending, swap the two sides, with strength 3.",
        ),
    ],
)
def test_a_rule_reads_itself_out(rule, english):
    assert parse_precedence(rule)[0].english == english


def test_idle_rules_get_a_warning_with_their_line():
    sentences = [Sentence.parse("집|NNG 에서|JKB 책|NNG 을|JKO 읽|VV 어|EF .|SF")]
    text = (
        "# mine\nJKO _ swap 7\nJKS _ keep 8\nparticle _ swap 5\nJKB _ keep 4\nJKB _ keep 4\nSF drop"
    )
    mine = parse_reorderer(text)
    assert list(map(str, rule_warnings(mine, sentences))) == [
        "line 2: JKO _ swap 7 is always overridden, most often by line 4: particle _ swap 5",
        "line 3: JKS _ keep 8 never fires on these sentences",
        "line 5: JKB _ keep 4 is always overridden, most often by line 6: JKB _ keep 4",
    ]
    assert rule_usage(mine, sentences)[2][1:4] == (4, 2, 1)
    thesis = parse_reorderer("에서 → E()%SPN\n에서 → E(PM1(NNG))%DEL\n면 → E()%SCI")
    assert [(w.line, w.cause.split()[0]) for w in rule_warnings(thesis, sentences)] == [
        (1, "is"),
        (3, "never"),
    ]
