import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kmr.align.alignment import Alignment, Directions
from kmr.errors import KmrError

links = st.sets(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=5).map(sorted)
SMALL = Directions.of([[(0, 1), (1, 0)], []], [[(0, 1)], [(2, 0)]])


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("directions") / "links.npz"


@given(st.lists(st.tuples(links, links), max_size=4))
def test_directions_survive_saving(file, pairs):
    directions = Directions.of((ko for ko, _ in pairs), (en for _, en in pairs))
    directions.save(file)
    loaded = Directions.load(file)
    assert loaded == directions
    assert list(loaded) == pairs


def test_directions_index_like_a_list():
    assert SMALL[-1] == ([], [(2, 0)])
    with pytest.raises(IndexError):
        SMALL[2]


@given(st.integers(0, 5000), st.binary(max_size=3), st.booleans())
def test_a_damaged_file_is_refused_or_unharmed(file, where, junk, cut):
    SMALL.save(file)
    data = file.read_bytes()
    where %= len(data)
    file.write_bytes(data[:where] + junk + (b"" if cut else data[where + len(junk) :]))
    try:
        assert Directions.load(file) == SMALL
    except KmrError as error:
        assert error.file == file


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "format 2"),
        ({"korean_starts": np.array([0, 5, 9])}, "damaged"),
        ({"korean_starts": np.array([{}], dtype=object)}, "damaged"),  # would need pickle
    ],
)
def test_other_contents_are_refused(file, change, message):
    SMALL.save(file)
    with np.load(file) as arrays:
        contents = dict(arrays) | change
    np.savez(file, **contents)
    with pytest.raises(KmrError, match=message):
        Directions.load(file)


def test_a_link_must_lie_inside_its_pair():
    with pytest.raises(KmrError, match="0-1 is past the end"):
        Alignment(["물|NNG"], ["water"], [(0, 1)])
