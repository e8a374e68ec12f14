"""Links as fast_align, eflomal, SimAlign and awesome-align write them."""

import warnings
from itertools import accumulate, islice

import pytest

import kmr
from kmr.align.pharaoh import format_links, read_pharaoh, write_pharaoh
from kmr.align.symmetrize import HEURISTICS
from kmr.errors import KmrError
from kmr.testbed.aligners.supplied import read_supplied
from kmr.testbed.corpus import load_training

# 집 에 / to the house, then 물 을 / water
KOREAN_CHOSE, ENGLISH_CHOSE = "0-2 1-0\n0-0 1-0\n", "0-1 0-2 1-0\n0-0\n"


@pytest.fixture(scope="module")
def linked():
    """200 pairs of the phrasebook, with the stored links of each direction."""
    return list(islice(kmr.Study.of("phrasebook").linked_pairs(), 200))


def supplied(paths, pairs):
    korean, english = [pair[0].tokens() for pair in pairs], [pair[1] for pair in pairs]
    return read_supplied(paths, range(len(pairs)), korean, english)


def study_of(corpus, *links):
    return kmr.Study(load_training(corpus), kmr.Settings(alignments=tuple(map(str, links))))


def links_by_record(study):
    records = (pair.record for pair in study.train.pairs)
    return dict(zip(records, study.links, strict=True))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("heuristic", "expected"), [("srctotgt", KOREAN_CHOSE), ("tgttosrc", ENGLISH_CHOSE)]
)
def test_the_links_show_which_file_is_which(kmr_command, write, order, heuristic, expected):
    files = [write("a", KOREAN_CHOSE), write("b", ENGLISH_CHOSE)][::order]
    assert kmr_command("symmetrize", *files, "--heuristic", heuristic).out == expected


def test_one_file_is_enough_to_show_it(kmr_command, write):
    files = write("a", "0-0 0-1\n"), write("b", "0-0\n")
    assert kmr_command("symmetrize", *files, "--heuristic", "srctotgt").out == "0-0\n"


@pytest.mark.filterwarnings("error")
def test_two_supplied_files_give_every_heuristic_its_links(linked, tmp_path):
    paths = tmp_path / "forward.gz", tmp_path / "reverse"
    write_pharaoh(paths[0], (pair[3] for pair in linked))
    write_pharaoh(paths[1], (pair[2] for pair in linked))
    for order in paths, paths[::-1]:
        directions = supplied(order, linked)
        assert list(directions) == [pair[2:4] for pair in linked]
    for heuristic in HEURISTICS:  # however sparse, none seems to count words
        write_pharaoh(paths[1], directions.links(heuristic))
        supplied(paths[1:], linked)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (KOREAN_CHOSE, "the Korean chose both here and in"),
        ("0-0 0-1\n0-0 1-0\n", "b, line 2: .* not one direction"),
        ("0-0\n", "1 sentence pairs, but .*a has 2"),
        ("1\t0-0\n0\t0-0\n", "b, line 2: number 0 follows 1"),
    ],
)
def test_files_that_are_not_two_directions_are_refused(write, second, message):
    paths = write("a", KOREAN_CHOSE), write("b", second)
    with pytest.raises(KmrError, match=message):
        read_supplied(paths, [0], [["집", "에"]], [["to", "the", "house"]])


@pytest.mark.parametrize("text", ["0\t0-1 1-0\n1\t\n2\t0-0\n", "    1\t0-1 1-0\n    2\n    3\t0-0"])
def test_numbered_links(write, text):
    assert read_pharaoh(write("a", text)) == [[(0, 1), (1, 0)], [], [(0, 0)]]


def by_korean_word(pair):
    starts = [not m.functional and m.tag[0] not in "SX" for m in pair[0]]
    word = list(accumulate(starts[1:], initial=0))
    return [(word[ko], en) for ko, en in pair[4]]


def with_the_stop_attached(pair):
    return [(ko, min(en, len(pair[1]) - 2)) for ko, en in pair[4]]


@pytest.mark.parametrize(
    ("count", "units", "has_stops"),
    [
        (by_korean_word, "Korean morphemes", True),
        (by_korean_word, "Korean morphemes", False),
        (with_the_stop_attached, "English tokens", True),
    ],
)
def test_links_that_count_words_are_noticed(linked, tmp_path, count, units, has_stops):
    if not has_stops:
        linked = [
            (kmr.Sentence(ko[:-1]), en, [], [], [link for link in links if link[0] < len(ko) - 1])
            for ko, en, _, _, links in linked
        ]
        write_pharaoh(tmp_path / "control", (pair[4] for pair in linked))
        with warnings.catch_warnings(action="error"):
            supplied([tmp_path / "control"], linked)
    write_pharaoh(tmp_path / "links", map(count, linked))
    with pytest.warns(UserWarning, match=f"count words, not the corpus's {units}"):
        supplied([tmp_path / "links"], linked)


def test_links_run_through_all_the_training_files(linked, write):
    rows = [f"{pair[0]}\t{' '.join(pair[1])}\n" for pair in linked]
    for name, lines in ("train_0", rows[:20]), ("train_1", rows[20:40]), ("test", rows[40:50]):
        folder = write(f"corpus/{name}.tsv", "".join(lines)).parent
    path = write("links", "".join(f"{format_links(pair[4])}\n" for pair in linked[:40]))
    found = links_by_record(study_of(folder, path))
    assert max(found) > 20 and all(links == linked[n][4] for n, links in found.items())


@pytest.mark.filterwarnings("error")
def test_the_samples(kmr_command, shared):
    folder = shared / "inputs/two-pharaoh-files"
    files, expected = [folder / "forward.align", folder / "reverse.align"], folder / "expected.txt"
    numbered = shared / "inputs/numbered-lines"
    studies = [study_of(numbered / "corpus", numbered / "out.itermax")]
    for order in files, files[::-1]:
        assert kmr_command("symmetrize", *order).out == expected.read_text()
        studies.append(study_of(folder / "corpus", *order))
    joined = read_pharaoh(expected)
    for study in studies:
        assert all(links == joined[n] for n, links in links_by_record(study).items())
    folder = shared / "inputs/word-links"
    assert study_of(folder / "c", folder / "control.align").links
    with pytest.warns(UserWarning, match="count words"):
        assert study_of(folder / "c", folder / "words.align").links
