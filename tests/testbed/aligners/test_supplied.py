import pytest

from kmr.align.a3 import write_a3
from kmr.align.alignment import Directions
from kmr.align.pharaoh import read_pharaoh
from kmr.align.symmetrize import HEURISTICS
from kmr.errors import KmrError
from kmr.testbed.aligners.supplied import read_supplied

KOREAN, ENGLISH = [["물|NNG", "이|VCP", "다|EF"]], [["it", "'s", "water"]]
LINKS = Directions.of([[(0, 2), (1, 1)]], [[(0, 2)]])


def a3_files(folder, korean, english):
    paths = folder / "ko-en", folder / "en-ko"
    write_a3(*paths, [korean.split()], [english.split()], LINKS)
    return paths


def test_giza_and_pharaoh_files_give_symal_links(reference, reference_a3, reference_corpus):
    records = range(3996, 0, -7)  # includes 993, which GIZA++ cut to 100 tokens
    korean = [["|".join(t.rsplit("/", 1)) for t in reference_corpus[0][n]] for n in records]
    english = [reference_corpus[1][n] for n in records]
    pharaoh = reference / "symmetrized/grow-diag-final-and.gz"
    expected = read_pharaoh(pharaoh)[3996:0:-7]
    assert read_supplied(reference_a3, records, korean, english, total=4000).links() == expected
    symmetrised = read_supplied([pharaoh], records, korean, english)
    assert all(symmetrised.links(heuristic) == expected for heuristic in HEURISTICS)


@pytest.mark.parametrize("korean", ["물 이 다", "물/NNG 이/VCP 다/EF", "물&#124;NNG 이 다&#124;EF"])
def test_spelling_conventions_may_differ(tmp_path, korean):
    paths = a3_files(tmp_path, korean, "It &apos;s WATER")
    assert read_supplied(paths, [0], KOREAN, ENGLISH) == LINKS


@pytest.mark.parametrize(
    ("korean", "english", "message"),
    [
        ("물 이다", "it 's water", "ko-en, line 2: has 2 Korean tokens where the corpus has 3"),
        ("물 이 다", "it 's water .", "ko-en, line 3: has 4 English tokens"),
        ("비 가 와", "rain is falling", "ko-en, line 1: has other sentences"),
        ("물 이 와", "rain is falling", "only 2 of 6 tokens agree"),
    ],
)
def test_other_tokens_are_refused(tmp_path, korean, english, message):
    with pytest.raises(KmrError, match=message):
        read_supplied(a3_files(tmp_path, korean, english), [0], KOREAN, ENGLISH)


@pytest.mark.parametrize(
    ("text", "total", "message"),
    [
        ("0-0\n0-3\n", None, "links, line 2: the link 0-3 is past the end"),
        ("0-0\n", None, "links, line 1: ends after 1 sentence pairs, but the corpus has a pair 2"),
        ("0-0\n0-0\n0-0\n", 2, "3 sentence pairs, but the corpus has 2"),
        ("# Sentence pair (1)\n", None, "A3 files come as a pair"),
    ],
)
def test_pharaoh_links_of_another_corpus_are_refused(tmp_path, text, total, message):
    (tmp_path / "links").write_text(text)
    with pytest.raises(KmrError, match=message):
        read_supplied([tmp_path / "links"], [1], KOREAN, ENGLISH, total)
