import unicodedata

import pytest

from kmr._support.text import clean_text, read_lines
from kmr.errors import KmrError
from kmr.testbed.corpus import read_pairs
from kmr.testbed.corpus.tagged import read_tagged, stream_tagged


def conllu(*rows):
    return "".join(
        f"{number}\t{form}\t{lemma}\tNOUN\t{tags}\t_\t0\troot\t_\t{notes}\n"
        for number, form, lemma, tags, notes in rows
    )


def test_every_tagged_format_gives_the_same_pairs(pairs300, tagged300, tagged_sources):
    expected = [
        (" ".join(form for form, _ in sentence), english, sentence, number)
        for number, (sentence, (_, english)) in enumerate(zip(tagged300, pairs300, strict=True))
    ]
    assert len(tagged_sources) == 35
    for name, source in tagged_sources.items():
        assert read_pairs(source)[0] == expected, name


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("가|VV \u11af|ETM 수|NNB\n가/VV+ㄹ/ETM", ["가|VV ㄹ|ETM 수|NNB", "가|VV ㄹ|ETM"]),
        (unicodedata.normalize("NFD", "물|NNG 을|JKO"), ["물|NNG 을|JKO"]),
        ("듣/VV-I 었/EP\n\n춥|VA-I\n", ["듣|VV 었|EP", "", "춥|VA"]),
        ("1/2/SN //SP +/SW ||SW", ["1/2|SN /|SP +|SW ||SW"]),
        ("1/SN++/SW+2/SN a.kr/q+b/SL", ["1|SN +|SW 2|SN a.kr/q+b|SL"]),
        ("집/NNG 에/JKB 갔/VV+EP 다/EF", ["집|NNG 에|JKB 갔|VV 다|EF"]),
        (
            "이태원/NNP|에/JKB 가/VV|ㄹ까/EC",
            ["이태원|NNP 에|JKB 가|VV ㄹ까|EC"],
        ),
        ("고향/ncn+은/jxt 3/nnc", ["고향|NNG 은|JX 3|SN"]),
        ("십/NR \u200b/SW 원/NNB+\xa0/SL", ["십|NR 원|NNB"]),
        ("물|NNG\t을|JKO\n", ["물|NNG 을|JKO"]),
        ("과일을\t과일/NNG+을/JKO", ["과일|NNG 을|JKO"]),
        (
            "<p>\nBTAA-01\t배를\t배__01/NNG + 를/JKO\n</p>\n<p>\nBTAA-02\t네\t네/IC\n</p>\n",
            ["배|NNG 를|JKO", "네|IC"],
        ),
        ("네\tBOS/EOS\t네/IC\n물\tBOS\t물/NNG\n좀\tEOS\t좀/MAG\n", ["네|IC", "물|NNG 좀|MAG"]),
        (
            "갔\tVV+EP,*,T,갔,Inflect,VV,EP,가/VV/*+았/EP/*\n,\tSC,*,*,*,*,*,*,*\nEOS\nEOS\n",
            ["가|VV 았|EP ,|SP", ""],
        ),
        (
            conllu(("1-2", "집에", "_", "_", "_"), (1, "집에", "집+에", "NNG+JKB", "_"))
            + conllu((2, "있다", "있", "px+ef", "OrigLemma=있+다"), (3, "+", "+", "SW", "_")),
            ["집|NNG 에|JKB 있|VX 다|EF +|SW"],
        ),
    ],
)
def test_tagged_text(write, text, sentences):
    path = write("a", text)
    assert [str(sentence) for sentence in stream_tagged(path)] == sentences
    assert [str(tagged.sentence) for tagged in read_tagged(path)] == sentences
    written = write("b", "".join(f"{sentence}\n" for sentence in sentences))
    assert [str(sentence) for sentence in stream_tagged(written)] == sentences


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("물/NNG\n물을 마신다\n", "line 2: '물을' is not a tagged token"),
        ("물/Noun 을/Josa\n", r"line 1: Okt \(Twitter\) tags are not mapped"),
        ("집/NNG 에/JKM\n", "Kkma tags"),
        ("집/NNX\n", "NNX is not a Sejong tag"),
        ("집/NOUN\n", "line 1: Universal POS tags"),
        (conllu((1, "집", "집", "NNG", "_")) * 2 + "3\t에\n", "line 3: expected the ten"),
        ("집\tNNG,*,T,집\n" * 2 + "에\nEOS\n", "line 3: expected EOS"),
    ],
)
def test_other_tag_sets_and_broken_lines_are_refused(write, text, message):
    with pytest.raises(KmrError, match=message):
        list(stream_tagged(write("a", text)))


def test_a_long_run_of_commas_does_not_hang_the_mecab_reader(write):
    with pytest.raises(KmrError, match="line 4: expected EOS"):
        read_tagged(write("a", "물\tNNG,*,T,물\n" * 3 + "a\tNNG" + "," * 100_000 + "\ta"))


def test_fused_tokens_are_reported(write):
    pairs, report = read_pairs(write("a.tsv", "went\t집/NNG 에/JKB 갔/VV+EP 다/EF\n"))
    assert pairs[0].korean == "집 에 갔 다"
    assert pairs[0].tagged[2] == ("갔", "VV")
    assert "fused tokens" in report.warnings[0]


def test_a_slash_in_raw_text_is_no_tag(write):
    assert read_pairs(write("a.tsv", "TCP/IP 설정\tTCP/IP settings\n"))[0][0].tagged is None


def test_blocks_and_lines_of_unequal_number(write):
    write("a.en", "water\nfire\n")
    with pytest.raises(KmrError, match=r"has 1 sentences and .* has 2 lines"):
        read_pairs(write("a.ko.pos", "물\t물/NNG\n"))


def test_the_kaist_treebank(shared):
    path = shared / "corpora/ud-korean-kaist/ko_kaist-ud-dev.conllu"
    lines, sentences = read_lines(path), read_tagged(path)
    spelled = [clean_text(line[9:]) for line in lines if line.startswith("# text = ")]
    assert [tagged.text for tagged in sentences] == spelled
    tags = sum(line.split("\t")[4].count("+") + 1 for line in lines if line[:1].isdigit())
    assert sum(len(tagged.sentence) for tagged in sentences) == tags


@pytest.mark.parametrize("part", ["dev", "eval"])
def test_jhe_tags_pair_with_the_english_beside_them(shared, part):
    tagged, _ = read_pairs(shared / f"corpora/jhe/jhe-koen-{part}.ko.pos")
    raw, _ = read_pairs(shared / f"corpora/jhe/jhe-koen-{part}")
    assert [pair.english for pair in tagged] == [pair.english for pair in raw]
    spelled = read_tagged(shared / f"corpora/jhe/jhe-koen-{part}.ko.pos")
    assert [each.text for each in spelled] == [pair.korean for pair in raw]


def test_real_mecab_and_sejong_output(shared):
    mecab = read_tagged(shared / "corpora/formats/mecab-ko-output.txt")
    assert len(mecab) == 44
    fused = next(word for word in mecab[0].words if word.surface == "텐데")
    assert fused.morphemes == (("터", "NNB"), ("이", "VCP"), ("ㄴ데", "EC"))
    path = shared / "corpora/formats/sejong-style-khaiii.txt"
    (sejong,) = read_tagged(path)
    counts = [line.count(" + ") + 1 for line in read_lines(path)]
    assert [len(word.morphemes) for word in sejong.words] == counts
