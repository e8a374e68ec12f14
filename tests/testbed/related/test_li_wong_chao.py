import subprocess
import sys

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from kmr._support.resources import DATA
from kmr.align.alignment import Directions
from kmr.sentence import TAGS, Morpheme, Sentence
from kmr.testbed.experiment.systems import system_names
from kmr.testbed.models.model import Model
from kmr.testbed.related.li_wong_chao import align_again, coarse_morphemes, coarsen, words

FIGURE_2 = ["Bill은", "아주", "조용한데", "그가", "말을", "하도록", "하려고", "한다"]


def links_of(choices):
    """The paper lists, for each Chinese word, the Korean words that it has, counting from 1."""
    return sorted((ko - 1, zh) for zh, korean in enumerate(choices) for ko in korean)


def test_two_passes_turn_figure_2_into_figure_3():
    # 比尔 很 文静 设法 鼓励 他 说话
    old = links_of([[1], [2], [3, 6, 7, 8], [], [], [4], [5]])
    second = links_of([[1], [2], [3, 4], [5, 6], [], [7], [8]])
    new = links_of([[1], [2], [3, 6], [7, 8], [], [4], [5]])

    def aligner(source):
        assert " ".join(*source) == "Bill은 아주 조용한데 하도록 하려고 한다 그가 말을"
        return Directions.of([second], [[(6, 5)]])

    assert align_again([FIGURE_2], [old], aligner)[0] == (new, [(3, 5)])


@given(st.sets(st.tuples(st.integers(0, 7), st.integers(0, 5))))
def test_second_links_come_back_on_the_same_tokens(first):
    def each_to_its_own_number(source):
        links = [(at, FIGURE_2.index(token)) for at, token in enumerate(source[0])]
        return Directions.of([links], [links])

    diagonal = [(at, at) for at in range(8)]
    assert align_again([FIGURE_2], [sorted(first)], each_to_its_own_number)[0] == (diagonal,) * 2


def test_the_splits_of_section_3_1_and_figure_1():
    lines = iter(["가겠다.", "형식상의 번거롭고 불필요한 예절을 피하다.", ""])
    future, figure_1, empty = ([m.form for m in each] for each in coarse_morphemes(lines))
    assert future == ["가", "겠다", "."]
    # Their tagger leaves the first and third words whole. We write 을 as 를, its other spelling.
    assert figure_1[3:6] == ["번거", "롭", "고"]
    assert figure_1[-5:] == ["예절", "를", "피하", "다", "."]
    assert empty == []


def test_nouns_join_only_within_a_word():
    station = Sentence.parse("서울|NNP 역|NNG")
    assert [len(coarsen(station, text)) for text in ("서울역", "서울 역")] == [1, 2]


def test_there_are_nine_coarse_tags():
    assert len({coarsen(Sentence([Morpheme("가", tag)]), "가")[0].tag for tag in TAGS}) == 9


@given(st.text())
def test_words_survive_being_stored(line):
    [sentence] = words([line])
    assert Sentence.parse(str(sentence)) == sentence


def test_the_group_is_table_2():
    assert system_names(["li"]) == list(pd.read_csv(DATA / "related/li-table-2.csv").system)


def test_the_recipes_import_no_method():
    check = (
        "import sys, kmr.testbed.experiment.systems;sys.exit('kmr.testbed.related' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_chinese_runs_from_the_command_line(kmr_command, tmp_path):
    people = {"나는": "我", "너는": "你", "그는": "他", "우리는": "我们", "학생은": "学生"}
    things = {"물을": "水", "차를": "茶", "우유를": "牛奶", "커피를": "咖啡", "맥주를": "啤酒"}
    verbs = {"마신다": "喝", "산다": "买", "좋아한다": "喜欢", "판다": "卖"}
    days = {"오늘": "今天", "내일": "明天", "매일": "每天", "지금": "现在"}
    pairs = [
        f"{who} {day} {what} {verb}.\t{people[who]}{days[day]}{verbs[verb]}{things[what]}。\n"
        for day in days
        for who in people
        for what in things
        for verb in verbs
    ]
    (tmp_path / "pairs.tsv").write_text("".join(pairs), "utf-8")
    options = "--target-language=zh", "--systems=li-words-twice,li-two-tables", "--distortion=6"
    out = tmp_path / "out"
    done = kmr_command("run", tmp_path / "pairs.tsv", *options, "--aligner", "hmm", "-o", out)
    assert not done.status, done.err
    results = pd.read_csv(out / "results.csv", encoding="utf-8-sig")
    assert results.bleu_signature.str.contains("tok:zh").all()
    assert (results.bleu > 30).all()
    assert Model.load(out / "li-words-twice").translate(["나는 오늘 차를 산다."]) == [
        "我今天买茶。"
    ]
    assert Model.load(out / "li-two-tables").translator.backoff is not None
