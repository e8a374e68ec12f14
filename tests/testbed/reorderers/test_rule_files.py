"""Rule files as students write and save them, and every example in the docs on rules."""

import io
import re
import zipfile
from pathlib import Path

import pytest

import kmr
from kmr import KmrError, parse_reorderer, read_reorderer
from kmr.rules.notation import read_rules
from kmr.testbed.reorderers.precedence import (
    PrecedenceRule,
    format_precedence,
    parse_precedence,
    read_precedence,
)
from kmr.testbed.reorderers.precedence.rule import Condition, Place
from kmr.testbed.reorderers.precedence.words import Word

DOCS = Path(__file__).parents[3] / "docs"
RULES = ["JKO _ swap 7", "_ JKB swap 3", "에|JKB -> E()%SPN"]


def blocks(page, language):
    text = (DOCS / page).read_text("utf-8")
    found = re.findall(r"^```(\w*)\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    return [code for its_language, code in found if its_language == language]


def spans(page, heading, column):
    """What stands in backticks in one column of the table whose first heading this is."""
    table = (DOCS / page).read_text("utf-8").split(f"\n| {heading} |")[1].split("\n\n")[0]
    cells = [re.split(r"(?<!\\)\|", row)[column + 1] for row in table.splitlines()[2:]]
    found = [span.replace(r"\|", "|") for cell in cells for span in re.findall("`(.+?)`", cell)]
    assert found
    return found


@pytest.mark.parametrize(
    ("heading", "column", "rule"),
    [
        ("Action", 0, "JKO _ {}"),
        ("A word can be", 1, "{} _ keep 4"),
        ("Condition", 0, "JKO _ keep 4 if {}"),
    ],
)
def test_every_example_in_a_table_of_the_docs_is_read(heading, column, rule):
    for example in spans("precedence.md", heading, column):
        assert len(parse_precedence(rule.format(example))) == 1, example


def test_the_examples_of_what_a_file_may_hold_are_read():
    version, evidence, *words, tags = spans("precedence.md", "In a file", 0)
    text = "\n".join([version, tags, f"{' '.join(words)} _ VBD keep 4 {evidence}"])
    (rule,) = parse_precedence(text)
    assert (rule.count, str(rule)) == (812, r"\#|SW =TV|NNG _ VBD keep 4")
    heading, unit, *features, _ = spans("rules.md", "Part", 0)
    named = [f"{name}(NULL)" for each in features if "(" not in each for name in each.split()]
    context = ",".join([*named, *(each for each in features if "(" in each)])
    assert len(kmr.parse_rules(f"{heading}\n{unit} → E({context})%SCD")[0].context) == 10


@pytest.mark.parametrize("page", ["precedence.md", "rules.md", "workbench.md", "teaching.md"])
def test_every_whole_rule_in_the_docs_is_read(page):
    prose = re.sub(r"(?s)```.*?```", "", (DOCS / page).read_text("utf-8"))
    inline = re.findall(r"`([^`\n]*(?:_[^`\n]* (?:keep|swap) \d|\w drop|\)%)[^`\n]*)`", prose)
    for text in [*blocks(page, "rules"), *blocks(page, ""), *inline]:
        assert parse_reorderer(text.replace(r"\|", "|")).rules


@pytest.mark.parametrize("page", ["precedence.md", "rules.md"])
def test_the_python_in_the_docs_gives_what_its_comments_say(page, capsys):
    (code,), names = blocks(page, "python"), {}
    exec(code, names)
    printed = capsys.readouterr().out.strip()
    said = printed or repr(names["mine"].rules[0].english)
    assert f"# {said}\n" in code


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ('"formal request"|EF', "[ㅂ시오|EF 오|EF]"),
        ("![formal-request|ef JKO]", "![ㅂ시오|EF 오|EF JKO]"),
        ('"name"|NNG', "이름|NNG"),
    ],
)
def test_with_its_tag_a_gloss_covers_each_ending_that_has_it(name, meant):
    assert str(parse_precedence(f"{name} _ keep 4")[0]) == f"{meant} _ keep 4"


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    "mark", ["1. ", "12)\t", "(3) ", "4.", "Rule 5: ", "b) ", "① ", "• ", "\uf0b7\t", "- ", "> "]
)
def test_a_list_s_number_or_bullet_is_ignored(mark, rule):
    assert parse_reorderer(mark + rule).rules == parse_reorderer(rule).rules


@pytest.mark.parametrize("form", ["1.", "1.5", "2)", "-", "+", "•", "3.가"])
@pytest.mark.parametrize("kind", ["any", "SW"])
def test_a_morpheme_that_looks_like_a_list_mark_is_still_written_and_read(form, kind):
    words = [Condition(Place(-2), (Word(form, kind),)), Condition(Place(-1), (Word("", "JKO"),))]
    rules = (PrecedenceRule(tuple(words), "keep", 4),)
    assert parse_precedence(format_precedence(rules)) == rules
    assert str(parse_precedence("- _ keep 4")[0]) == r"\- _ keep 4"


@pytest.mark.parametrize(
    "lines",
    [
        ["JKP _ swap 7", "_ JKB swap 3", "JX _ kep 8", "_ EF keep 100"],
        ["에 -> E()%SPX", "에 -> E()%SPN", "POS Tag: JKZ", "도 E()%DEL"],
        ["JKO _ swap", "# fine", "에 -> E()%SPN", "[JX _ keep 8"],
    ],
)
def test_every_line_with_a_mistake_is_reported(lines, tmp_path):
    (tmp_path / "my.rules").write_text("\n".join(lines), "utf-8")
    with pytest.raises(KmrError) as caught:
        read_reorderer(tmp_path / "my.rules")
    assert re.findall(r"line (\d+): ", str(caught.value)) == ["1", "3", "4"]


def test_a_file_that_is_all_mistakes_or_of_a_newer_format_is_not_listed_whole():
    with pytest.raises(KmrError, match=r"line 100: .*\nthe lines after that one were not read"):
        parse_precedence("nonsense\n" * 500)
    with pytest.raises(KmrError, match=r"newer release of kmr$"):
        parse_precedence("# kmr precedence rules, format 2\nnonsense")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("JKO _ swap 7  # the verb’s place\r\n", "cp1252"),
        ("# José – “mine”\r\n_ “want”|VX\xa0swap 3\r\n", "cp1252"),
        ("# глагол идёт первым\r\nJKO _ swap 7\r\n", "cp1251"),
        ("JKO _ swap 7  # 動詞が先\r\n", "cp932"),
        ("# don’t\r\n에|JKB → E()%SPN\r\n", "cp949"),
    ],
)
def test_notepad_s_ansi_is_read_in_any_country(text, encoding, tmp_path):
    (tmp_path / "my.rules").write_bytes(text.encode(encoding))
    found = read_reorderer(tmp_path / "my.rules").rules
    assert list(map(str, found)) == list(map(str, parse_reorderer(text).rules))


def test_damaged_hangul_in_a_rule_is_not_guessed_at(tmp_path):
    (tmp_path / "my.rules").write_bytes("_ 면 swap 9\n_ 는데".encode()[:-1] + b" keep 4\n")
    with pytest.raises(KmrError, match=r"line 2: byte .* save the file as UTF-8$"):
        read_reorderer(tmp_path / "my.rules")


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(name, "JKO _ swap 7")
    return content.getvalue()


@pytest.mark.parametrize("read", [read_reorderer, read_rules, read_precedence])
@pytest.mark.parametrize(
    ("kind", "content"),
    {
        "an RTF document": rb"{\rtf1\ansi JKO _ swap 7\par}",
        "a Word document": zipped("word/document.xml"),
        "an HWPX document": zipped("Contents/content.hpf"),
        "an HTML page": b"<!DOCTYPE html>\n<title>mine</title><p>JKO _ swap 7</p>",
        "HTML": '<html xmlns:o="urn:office">JKO _ swap 7'.encode("utf-16"),
        "a PDF file": b"%PDF-1.4\n1 0 obj\n",
        "a Jupyter notebook": b'{\n "cells": []}',
    }.items(),
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_document_is_refused_by_the_name_of_its_format(read, kind, content, tmp_path):
    (tmp_path / "my.rules").write_bytes(content)
    with pytest.raises(KmrError, match=f"{kind}.*; save the rules as plain text"):
        read(tmp_path / "my.rules")
