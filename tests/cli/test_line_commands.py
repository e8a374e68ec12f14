import os
import select
import subprocess
import sys
from pathlib import Path

import pytest

import kmr
from kmr.analysis.cleanup import clean_up
from kmr.reorder.by_rules import RuleReorderer

STORED = Path(__file__).parents[1] / "stored/format-1"
SCHOOL = "학교|NNG 에|JKB"
REORDERERS = [[], ["--rules", "starter"], ["--model", "tree"], ["--model", STORED / "induced"]]


@pytest.mark.parametrize("options", REORDERERS)
def test_with_no_final_mark_or_an_emoji_the_order_is_that_with_a_full_stop(kmr_command, options):
    texts = ["시계를 줬어요", "저는 학교에 갑니다", "물 좀 주세요"]

    def reordered(end, *more):
        lines = [text + end for text in texts]
        given = map(str, map(kmr.tag, lines)) if more else lines
        return kmr_command("reorder", *options, *more, stdin="\n".join(given)).out

    stopped = reordered(".")
    for end, token in [("", ""), (" 😊", " 😊|SW"), ("~", " ~|SO"), ("ㅋㅋ", " ㅋㅋ|SW")]:
        assert reordered(end) == reordered(end, "--tagged") == stopped.replace(" .|SF", token)


def test_in_python_too_the_rules_are_those_of_a_run():
    sentence = kmr.tag("시계를 줬어요")
    ours, in_a_run = (RuleReorderer().reorder(each) for each in (sentence, clean_up(sentence)))
    assert (str(ours), ours.sentence, ours.moves) == ("시계|NNG 주|VV", sentence, in_a_run.moves)
    unrepaired = kmr.Sentence.parse("시계|NNG 를|JKO 주|VV 었|EP 어요|EC .|SF")
    assert str(RuleReorderer().reorder(unrepaired)) == "시계|NNG 주|VV .|SF"


def test_messages_and_latin_names_are_translated_whole(kmr_command):
    def translated(*lines):
        options = "--model", STORED / "induced"
        return kmr_command("translate", *options, stdin="\n".join(lines)).out.splitlines()

    for text in "감사합니다", "학교에 갑니다", "물 좀 주세요":
        plain, *others, happy = translated(*(text + end for end in [*".~。", "ㅋㅋ", "", " 😊"]))
        assert (others, happy) == ([plain] * 4, f"{plain} 😊")
    found = translated("McDonald's에 가요.", "COVID-19가 있어요.", "H2O", "１２，０００원입니다.")
    for line, word in zip(found, ["McDonald's", "COVID-19", "H2O", "12,000"], strict=True):
        assert word in line.rstrip(".").split()


@pytest.mark.parametrize(
    "text",
    [
        SCHOOL,
        "학교/NNG+에/JKB",
        "학교에\t학교/NNG + 에/JKB",
        "학교\tNNG,*,F,학교\n에\tJKB,*,F,에\nEOS",
    ],
)
def test_tagged_text_is_seen_to_be_tagged(kmr_command, text):
    assert kmr_command("tag", stdin=text).out == f"{SCHOOL}\n"
    finished = kmr_command("reorder", stdin=text)
    assert finished.out == "에|JKB 학교|NNG\n"
    assert finished.err.count("tagged already") == 1


def test_raw_and_tagged_lines_may_be_mixed_but_unknown_tags_are_refused(kmr_command):
    finished = kmr_command("tag", stdin=f"학교에\n{SCHOOL}\n서울/Seoul\n")
    assert finished.out == f"{SCHOOL}\n{SCHOOL}\n서울|NNP /|SP Seoul|SL\n"
    refused = kmr_command("tag", stdin="학교에\n물/Noun 이/Josa 좋다/Adjective\n학교에")
    assert (refused.out, "line 2" in refused.err, "Okt" in refused.err) == (
        f"{SCHOOL}\n",
        True,
        True,
    )


@pytest.mark.parametrize(
    ("text", "warnings"),
    [("I go.\nYou stay.\n", 1), ("??? ???.\n", 1), ("a\n" * 2500, 1), ("OK\n물\n", 0), ("\n", 0)],
    ids=["English", "PowerShell", "long", "some Korean", "empty"],
)
def test_input_with_no_hangul_gets_one_warning(kmr_command, text, warnings):
    for command in "tag", "reorder":
        finished = kmr_command(command, stdin=text)
        assert finished.err.count("no Hangul") == warnings
        assert finished.out.count("\n") == text.count("\n")


def test_precedence_rules_are_applied_explained_and_warned_of(kmr_command, tmp_path):
    (tmp_path / "mine").write_text("JKO _ swap 7\n_ ETM swap 3\n", "utf-8")
    options = "reorder", "--rules", tmp_path / "mine", "--tagged"
    finished = kmr_command(*options, "--explain", stdin="책|NNG 을|JKO 읽|VV")
    assert finished.out.startswith("읽|VV 책|NNG 을|JKO\t")
    assert "JKO _ swap 7" in finished.out
    (warning,) = finished.err.splitlines()
    assert "line 2: _ ETM swap 3 never fires" in warning
    assert "--only" in kmr_command(*options, "--only", "PI").err


@pytest.mark.parametrize(
    ("arguments", "answer"), [(["tag"], SCHOOL), (["reorder", "--tagged"], "에|JKB 학교|NNG")]
)
def test_a_line_typed_at_a_terminal_is_answered_at_once(arguments, answer):
    keyboard, terminal = pytest.importorskip("pty").openpty()
    command = [sys.executable, "-m", "kmr", *arguments]
    with subprocess.Popen(command, stdin=terminal, stdout=subprocess.PIPE) as process:
        try:
            for _ in range(2):
                os.write(keyboard, f"{SCHOOL}\n".encode())
                assert select.select([process.stdout], [], [], 60)[0]
                assert process.stdout.readline().decode() == f"{answer}\n"
            os.write(keyboard, b"\x04")
            assert process.wait(60) == 0
        finally:
            process.kill()
            os.close(keyboard)
            os.close(terminal)
