"""Japanese, a user's own language, and what is refused outside Korean and English."""

import json
import re
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest

import kmr
from kmr.analysis._language import JAPANESE, KOREAN
from kmr.analysis.sentence_type import subject_person
from kmr.errors import KmrError
from kmr.testbed.corpus.split import count_shared

PAGE = (Path(__file__).parents[1] / "docs/languages.md").read_text("utf-8")
QUICK = ["--aligner", "fast_align", "--distortion", "0"]
JA = kmr.ReadOptions(language="ja")
SUBJECTS = {"私": "I", "あなた": "you", "彼": "he", "彼女": "she", "先生": "teachers", "母": "mom"}
PLACES = {"学校": "school", "駅": "stations", "東京": "Tokyo", "京都": "Kyoto", "病院": "hospital"}
PLACES |= {"会社": "work", "教会": "church", "町": "town", "大阪": "Osaka", "海": "sea"}
WAYS = {"に行った": "went to", "から来た": "came from", "で働いた": "worked at"}
WAYS |= {"に戻った": "returned to", "から歩いた": "walked from"}


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    """The prefix of pairs.ja and pairs.en. The folder also has them as pairs.tsv."""
    folder = tmp_path_factory.mktemp("japanese")
    rows = [
        (f"{who}は{place}{way}。", f"{SUBJECTS[who]} {WAYS[way]} {PLACES[place]}.")
        for who, place, way in product(SUBJECTS, PLACES, WAYS)
    ]
    for suffix, lines in [*zip(["ja", "en"], zip(*rows, strict=True), strict=True)]:
        (folder / f"pairs.{suffix}").write_text("\n".join(lines), "utf-8")
    (folder / "table.tsv").write_text("\n".join(map("\t".join, rows)), "utf-8")
    return folder / "pairs"


def test_the_tags_on_the_page_are_the_taggers():
    rows = re.findall(r"(?m)^\| ([^|]+) \| `([^`]*\\\|[^`]*)` \|", PAGE)
    rows += re.findall(r"echo '(.*)' \| kmr tag --language ja\n +(.*)", PAGE)
    assert len(rows) == 5
    assert [str(JAPANESE.tag(text)) for text, _ in rows] == [t.replace("\\", "") for _, t in rows]


@pytest.mark.parametrize(
    ("text", "tagged"),
    [
        ("本を読んだ人が来た", "本|NNG を|JKO 読ん|VV だ|ETM 人|NNG が|JKS 来|VV た|EP"),
        ("１０ 時 に 勉強 し た", "10|SN 時|NNB に|JKB 勉強|NNG し|XSV た|EP"),
        ("New York は3.5%高い！", "New|SL York|SL は|JX 3.5|SN %|SW 高い|VA !|SF"),
        ("来るか知らない。", "来る|VV か|JX 知ら|VV ない|EP .|SF"),
        ("", ""),
        (  # the notebook's sentence
            "私は駅から車で学校に行った。",
            "私|NP は|JX 駅|NNG から|JKB 車|NNG で|JKB 学校|NNG に|JKB 行っ|VV た|EP .|SF",
        ),
    ],
)
def test_japanese_gets_the_thesiss_tags(text, tagged):
    assert str(JAPANESE.tag(text)) == tagged


@pytest.mark.parametrize(
    ("text", "kind", "person"),
    [
        ("私たちは駅で会った。", "S", "1"),
        ("あなたはどこから来ましたか。", "Q", "2"),
        ("雨が降るでしょう。", "S", "3"),
        ("一緒に帰ろう。", "P", "NULL"),
        ("一緒に行きましょうか", "Q", "NULL"),
        ("座りなさいよ。", "I", "NULL"),
        ("早く行け！", "I", "NULL"),
    ],
)
def test_a_japanese_sentences_type_and_person(text, kind, person):
    sentence = JAPANESE.tag(text)
    assert kmr.sentence_type(sentence, JAPANESE) == kind
    assert subject_person(sentence, JAPANESE) == person


def test_a_diagram_needs_no_japanese_font():
    from kmr import display

    svg = display.interlinear(JAPANESE.tag("駅で読む")).svg()
    assert svg.count('aria-label="駅"') == 1  # the Korean font lacks this character
    assert not re.search(f"<text[^>]*>[^<]*{JAPANESE.script}", svg)


def test_rules_see_a_japanese_subject(kmr_command, write):
    rules = write("my.rules", "た|EP -> E(SP(1))%SCD")
    text = "私は本を読んだり見た。\n彼は見た。\n"
    done = kmr_command("reorder", "--language", "ja", "--rules", rules, "--order", stdin=text)
    first, second = done.out.splitlines()
    assert first.split()[:3] == ["0", "1", "7"] and second == "0 1 2 3 4"


def test_a_japanese_run_records_its_language_and_its_model_uses_it(kmr_command, pairs, tmp_path):
    done = kmr_command("run", pairs, "--language", "ja", *QUICK, "-o", tmp_path)
    assert done.status == 0 and "only for Korean: thesis" in done.err
    record = json.loads((tmp_path / "run.json").read_text("utf-8"))
    assert (record["systems"], record["corpora"][0]["language"]) == (["base", "induced"], "ja")
    model, text = tmp_path / "induced", "母 は 町 から 来 た 。\n"
    assert kmr.load_reorderer(model).language == JAPANESE
    assert "Mom" in kmr_command("translate", "--model", model, stdin=text).out
    assert "母|NNG" in kmr_command("reorder", "--model", model, stdin=text).out
    assert "Japanese" in kmr_command("reorder", "--model", model, "--language", "ko").err
    assert "only for Korean" in kmr_command("translate", "--model", model, "--transcribe").err


def test_induction_sees_the_subjects_person(pairs):
    corpus = kmr.load_corpus(pairs, JA)
    corpus = replace(corpus, train=[pair for pair in corpus.train if pair.korean[0] == "私"])
    rules = kmr.induce(kmr.Study(corpus, kmr.Settings(aligner="fast_align")))
    assert rules and all("SP(1)" in str(rule) for rule in rules)


def test_a_korean_model_says_nothing_of_languages(tmp_path):
    from kmr.testbed.models.front_end import FrontEnd

    FrontEnd(kmr.RuleReorderer()).save(tmp_path)
    description = json.loads((tmp_path / "model.json").read_text("utf-8"))
    assert description["format"] == 1 and "language" not in description
    assert FrontEnd.load(tmp_path).language == KOREAN


@pytest.mark.parametrize("name", ["pairs", "pairs.ja", "table.tsv"])
def test_japanese_given_as_korean_is_pointed_to_the_flag(kmr_command, pairs, name):
    message = kmr_command("inspect", pairs.with_name(name)).err
    assert "--language ja" in message and "UTF-8" not in message
    assert len(kmr.read_pairs(pairs.with_name(name), JA)[0]) == 300


def test_other_wrong_languages_are_named(kmr_command, write):
    assert "--language ja" in kmr_command("tag", stdin="学校に行く。\n").err
    assert "--language ja" in kmr_command("inspect", "tanaka").err
    assert "--language ko" in kmr_command("inspect", "phrasebook", "--language", "ja").err
    assert "--language" not in kmr_command("inspect", write("zh.tsv", "我去学校\tI go\n" * 9)).err
    assert "no language 'fr'" in kmr_command("tag", "--language", "fr").err


@pytest.mark.parametrize(
    "flags",
    [["--systems", name] for name in ("thesis", "ablations", "na-thesis", "units", "li-words")]
    + [["--transcribe"], ["--direction", "en-ko"]],
    ids=" ".join,
)
def test_what_is_only_for_korean_is_refused_at_once(kmr_command, pairs, tmp_path, flags):
    done = kmr_command("run", pairs, "--language", "ja", *flags, "-o", tmp_path / "run")
    assert done.status == 1 and "only for Korean, and this is Japanese" in done.err
    assert "Tagging" not in done.err and not (tmp_path / "run").exists()


def test_appendix_a_does_not_reorder_japanese(kmr_command):
    assert "only for Korean" in kmr_command("reorder", "--language", "ja", stdin="行く\n").err
    with pytest.raises(KmrError, match="only for Korean"):
        kmr.RuleReorderer(language="ja")


def test_the_pages_own_language_runs_and_its_model_holds_no_code(tmp_path, monkeypatch):
    places = [f"{one}{two}" for one, two in product("bcdfghjklmnp", ["ar", "ol", "uz", "it"])]
    rows = [
        (f"{who} {place} a git{end}", f"{english} {verb} to {place.title()}{mark}")
        for who, english in [("ben", "I"), ("sen", "you"), ("ali", "Ali")]
        for end, verb, mark in [(" .", "went", "."), (" mi", "go", "?")]
        for place in places
    ]
    for suffix, lines in zip(["tr", "en"], zip(*rows, strict=True), strict=True):
        (tmp_path / f"pairs.{suffix}").write_text("\n".join(lines), "utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)

    turkish, model = names["turkish"], names["model"]
    assert kmr.sentence_type(turkish.tag("sen git mi ."), turkish) == "Q"
    assert sorted(model.translate(["ben bar a git ."])[0].rstrip(".").lower().split()) == [
        "bar", "i", "to", "went",
    ]  # fmt: skip
    with pytest.raises(KmrError, match="language Turkish"):
        kmr.Model.load("runs/tr/induced")
    assert not any(b"KINDS" in path.read_bytes() for path in tmp_path.glob("runs/tr/induced/*"))
    with pytest.raises(KmrError, match="'Word'"):
        replace(turkish, tags={}).tag("git")


def test_a_changed_tagger_or_word_list_is_not_answered_from_the_cache(pairs):
    def study(**changes):
        options = kmr.ReadOptions(language=replace(JAPANESE, **changes))
        return kmr.Study(kmr.load_corpus(pairs, options), kmr.Settings(aligner="fast_align"))

    assert len(study().test.korean[0]) > 2
    assert len(study(tagger=lambda line: [(line, "NNG")]).test.korean[0]) == 1
    assert any("SP(NULL)" in str(rule) for rule in kmr.induce(study(topics="")))
    assert not any("SP(NULL)" in str(rule) for rule in kmr.induce(study()))


@pytest.mark.parametrize("suffix", ["zh", "en"])
@pytest.mark.parametrize("command", ["run", "report"])
def test_the_thesiss_filter_refuses_chinese(kmr_command, write, tmp_path, command, suffix):
    write("a.ko", "".join(f"학교 {n}에 간다.\n" for n in range(300)))
    write(f"a.{suffix}", "".join(f"去学校{n}。\n" for n in range(300)))
    flags = ["--target-language", suffix, "-o", tmp_path / "out"]
    flags += ["--systems", "base"] if command == "report" else []
    done = kmr_command(command, tmp_path / "a", *flags)
    assert done.status == 1 and "not English" in done.err and "Tagging" not in done.err


def test_tanaka_holds_out_enough_and_shares_no_sentence(shared, monkeypatch):
    monkeypatch.setenv("KMR_DATA", str(shared))
    corpus = kmr.load_corpus("tanaka", JA)
    assert (len(corpus.test), len(corpus.tune)) == (5100, 1200)
    assert count_shared(corpus.test, corpus.train + corpus.tune) == 0
    assert count_shared(corpus.tune, corpus.train) == 0
