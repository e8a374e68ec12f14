import gzip
import math
import re
from contextlib import suppress
from dataclasses import replace
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kmr._support.text import TextFile
from kmr.errors import KmrError
from kmr.testbed.translators.smt import (
    Translator,
    Weights,
    escape,
    read_moses,
    train_language_model,
    train_phrase_table,
    unescape,
    write_moses,
)
from kmr.testbed.translators.smt.arpa import read_arpa
from kmr.testbed.translators.smt.fields import stream_fields

REORDERING = "reordering-table.wbe-msd-bidirectional-fe.gz"


@pytest.fixture
def ini(toy, tmp_path):
    return write_moses(toy, tmp_path)


def edit(path, old, new):
    """Replace the first `old` in a file, and return the number of its line."""
    packed = path.suffix == ".gz"
    text = (gzip.decompress(path.read_bytes()) if packed else path.read_bytes()).decode()
    edited = text.replace(old, new, 1).encode()
    path.write_bytes(gzip.compress(edited) if packed else edited)
    return text[: text.index(old)].count("\n") + 1


@given(st.lists(st.sampled_from([*"&|<>[]'\"; a", "&amp;", "&#124;", "amp;", "&lt;"])).map("".join))
def test_escaping_round_trips(text):
    assert not set(escape(text)) & set("|<>[]'\"")
    assert unescape(escape(text)) == text


def test_awkward_tokens_survive_the_files(tmp_path):
    source = ["학교|NNG", "|||", "||SW", "[X]", "<s>", "a\u2028b", "\\end\\"]
    target = ["&apos;s", "'s", "|||", "</s>", "<unk>", "R&D\u00a0[1]", "\\end\\"]
    table = train_phrase_table([source], [target], [[(i, i) for i in range(7)]])
    translator = Translator(table, train_language_model([target]))
    [found] = read_moses(write_moses(translator, tmp_path)).translate([source])
    assert found.tokens == target
    assert found.score == pytest.approx(translator.translate([source])[0].score, abs=1e-4)
    written = gzip.decompress((tmp_path / "phrase-table.gz").read_bytes()).decode()
    assert written.startswith("학교&#124;NNG ||| &amp;apos;s ||| 1 1 1 1\n")


def test_a_token_with_a_space_is_refused(toy, tmp_path):
    table = train_phrase_table([["서울 역"]], [["station"]], [[(0, 0)]])
    with pytest.raises(KmrError, match="서울 역"):
        write_moses(replace(toy, table=table), tmp_path)


def test_settings_and_the_backoff_table_carry_over(toy, tmp_path):
    backoff = train_phrase_table([["물", "불"]], [["aqua", "fire"]], [[(0, 0), (1, 1)]], 1)
    weights = Weights(*(number / 16 for number in range(1, 17)))
    model = replace(toy, weights=weights, backoff=backoff, distortion=0, table_limit=3)
    reread = read_moses(write_moses(model, tmp_path / "one"))
    assert (reread.weights, reread.distortion, reread.table_limit) == (weights, 0, 3)
    assert [found.tokens for found in reread.nbest([["물", "불"]], 9)[0]] == [["water", "fire"]]
    write_moses(model, tmp_path / "two")
    for file in (tmp_path / "one").iterdir():
        assert file.read_bytes() == (tmp_path / "two" / file.name).read_bytes()


def test_a_model_needs_no_reordering_table(ini):
    lines = [line for line in ini.read_text().splitlines() if "LexicalReordering" not in line]
    ini.write_text("\n".join(["# as mert-moses.pl leaves it", "[threads]", "4", *lines]))
    edit(ini, "phrase-table.gz", "phrase-table")
    [found] = read_moses(ini).translate([["나", "물", "마시"]])
    assert found.tokens == ["i", "drink", "water"]
    assert found.features["previous_monotone"] == 0


def test_a_pair_missing_from_the_reordering_table_costs_nothing(ini):
    edit(ini.parent / REORDERING, "나 ||| i |||", "나 ||| me |||")
    table = read_moses(ini).table
    assert table.lookup(["나"])[0][6:] == (1,) * 6
    assert table.lookup(["너"])[0].previous_monotone == pytest.approx(2.5 / 3.5)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("moses.ini", "PhraseDictionaryMemory", "PhraseDictionaryCompact", "DictionaryCompact"),
        ("moses.ini", "Distortion name=Distortion0", "OpSequenceModel", "OpSequenceModel"),
        ("moses.ini", "Distortion name=Distortion0", "WordPenalty", "only one WordPenalty"),
        ("moses.ini", "type=wbe-msd", "type=hier-mslr", "hier-mslr"),
        ("moses.ini", "output-factor=0", "output-factor=0,1", "output-factor=0,1"),
        ("moses.ini", "[mapping]", "[monotone-at-punctuation]", "monotone-at-punctuation"),
        ("moses.ini", "0 T 0", "0 G 0", "0 G 0"),
        ("moses.ini", "6\n", "six\n", "six"),
        ("moses.ini", "[input-factors]", "hello", "section"),
        ("moses.ini", "lm.arpa.gz", "lost.arpa", "lost.arpa"),
        ("moses.ini", "LM0= 0.5", "LM0= 0.5 1", "LM0 needs 1"),
        ("moses.ini", "LM0= 0.5", "LM0= nan", "language_model"),
        ("moses.ini", "LM0= 0.5", "LM1= 0.5\nLM0= 0.5", "LM1 is for no feature"),
        ("moses.ini", "LM0= 0.5", "LM0_the= 2\nLM0= 0.5", "sparse weights, such as LM0_the"),
        ("moses.ini", "LM0= 0.5", "Distortion0= 1", "Distortion0 has two lines"),
        ("moses.ini", "name=LM0", "name=Distortion0", "two features are named Distortion0"),
        ("moses.ini", "name=LM0", "name=LM0 num-features=2", "num-features=2"),
        ("moses.ini", "name=LM0", "name=LM0 oov-feature=1", "oov-feature=1"),
        ("moses.ini", "type=wbe-msd", "type=wbe-monotonicity", "num-features=6"),
        ("phrase-table.gz", "water ||| 1 1 1 1", "water ||| 1 1 1", "4 probabilities"),
        ("phrase-table.gz", "water ||| 1 1 1 1", "water ||| 1 1 nan 1", "4 probabilities"),
        (REORDERING, "물 ||| water |||", "물 water", "6 probabilities"),
        ("lm.arpa.gz", "\ti drink\t", "\ti drink up\t", "2-gram"),
    ],
)
def test_what_cannot_be_read_is_named_with_its_line(ini, name, old, new, message):
    line = edit(ini.parent / name, old, new)
    with pytest.raises(KmrError, match=message) as caught:
        read_moses(ini)
    assert (caught.value.file, caught.value.line) == (ini.parent / name, line)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\end\\", "", "not a whole ARPA file"),
        ("ngram 2=", "ngram 2=1", "do not add up"),
        ("\ti drink\t", "\tdrink i\t", "'i drink', but lacks it"),
    ],
)
def test_an_incomplete_language_model_is_refused(ini, old, new, message):
    edit(ini.parent / "lm.arpa.gz", old, new)
    with pytest.raises(KmrError, match=message):
        read_moses(ini)


def test_a_pruned_model_backs_off_past_the_missing_ngram(tmp_path):
    (tmp_path / "lm").write_text(
        "\\data\\\nngram 1=4\nngram 2=1\nngram 3=1\n"
        "\\1-grams:\n-99 <s> -0.5\n-1 </s>\n-2 a -0.25\n-3 b -0.125\n"
        "\\2-grams:\n-0.1 <s> a -0.75\n"
        "\\3-grams:\n-0.2 <s> a b\n\\end\\\n"
    )
    model = read_arpa(tmp_path / "lm")
    for sentence, log10 in [
        ("a b", -0.1 - 0.2 - 0.125 - 1),
        ("a a", -0.1 - (0.75 + 0.25 + 2) - (0.25 + 1)),
        ("c", -0.5 - 100 - 1),
    ]:
        assert model.log_probability(sentence.split()) == pytest.approx(log10 * math.log(10))


@pytest.mark.parametrize(
    "setting", ["[search-algorithm] 3", "[search-algorithm] 7", "[inputtype] 2", "[mbr] 1"]
)
def test_a_setting_that_changes_translations_is_refused_by_name(ini, setting):
    edit(ini, "[feature]", setting.replace(" ", "\n") + "\n[feature]")
    with pytest.raises(KmrError, match=re.escape(setting.split()[0])):
        read_moses(ini)


def test_settings_that_change_no_translation_are_ignored(ini):
    sentences = [["나", "차", "마시"]]
    expected = read_moses(ini).translate(sentences)
    edit(ini, "name=LM0", "name=LM0 num-features=1 lazyken=0 oov-feature=0 verbosity=1")
    edit(ini, "table-limit=20", "table-limit=20 cache-size=0 tuneable=false")
    edit(ini, "WordPenalty name", "WordPenalty num-features=1 name")
    edit(
        ini, "[feature]", "[search-algorithm]\n1\n[n-best-list]\nout\n9\n[inputtype]\n0\n[feature]"
    )
    assert read_moses(ini).translate(sentences) == expected


def test_the_unknown_word_may_be_in_capitals(ini):
    path = ini.parent / "lm.arpa.gz"
    expected = read_arpa(path).log_probability(["i", "zzz"])
    edit(path, "<unk>", "<UNK>")
    assert read_arpa(path).log_probability(["i", "zzz"]) == expected > -20


@pytest.mark.parametrize(
    ("start", "kind"),
    [
        (b"mmap lm http://kheafield.com/code format version 5\n\0\0\x80?", "binary KenLM"),
        (b"blmt 3 5 9 2\n\0\xff", "binary IRSTLM"),
        (b"\niARPA\n\n\\data\\\n", "IRSTLM's iARPA"),
    ],
)
def test_another_kind_of_language_model_is_named(ini, start, kind):
    (ini.parent / "lm.arpa.gz").write_bytes(start)
    with pytest.raises(KmrError, match=f"{kind}: give the ARPA file"):
        read_moses(ini)


@settings(max_examples=150, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from([*"ab물 \t\xa0", "|||"]), max_size=8).map("".join)),
    st.sampled_from(["\n", "\r\n"]),
    st.integers(1, 9),
)
def test_fields_do_not_depend_on_where_blocks_end(lines, end, size):
    text = "".join(line + end for line in lines)
    pieces = (text[start : start + size] for start in range(0, len(text), size))
    with patch.object(TextFile, "pieces", lambda _: pieces):
        found = [
            (block.first_line + line, block.line(line))
            for block in stream_fields("table", "|||")
            for line in range(len(block.edges) - 1)
        ]
    expected = [re.findall(r"\|{3}|[^ \t|]+", line) for line in lines]
    assert found == list(enumerate(expected, 1))


@settings(max_examples=60, deadline=None)
@given(st.sampled_from(["phrase-table.gz", REORDERING, "lm.arpa.gz"]), st.data())
def test_a_damaged_file_gives_a_model_or_our_error(toy, tmp_path_factory, name, data):
    ini = write_moses(toy, tmp_path_factory.mktemp("damaged"))
    text = gzip.decompress((ini.parent / name).read_bytes()).decode()
    start, stop = sorted(data.draw(st.integers(0, len(text))) for _ in range(2))
    inserted = data.draw(st.sampled_from(["", "\n", " ", "|||", "-inf", "\\", "\n\\end\\"]))
    (ini.parent / name).write_bytes((text[:start] + inserted + text[stop:]).encode())
    with suppress(KmrError):
        assert len(read_moses(ini).translate([["나", "물", "마시"]])) == 1
