"""The caption of a pair's grid says where the pair really comes from."""

import pytest

from kmr.display import Origin, pair_grid, phrasebook_pair


@pytest.fixture(scope="module")
def pair():
    return phrasebook_pair("The sky is really blue!")


@pytest.mark.parametrize("directions", [False, True])
def test_a_pair_of_the_phrasebook_is_captioned_so(pair, directions):
    named = pair_grid(pair, directions, Origin.PHRASEBOOK)
    assert pair_grid(pair, directions).svg() == named.svg()
    assert str(Origin.PHRASEBOOK) in named.svg()


@pytest.mark.parametrize("field", ["english", "links"])
def test_any_other_pair_has_only_the_source_that_is_given(pair, field):
    other = pair._replace(**{field: getattr(pair, field)[::-1]})
    assert "phrasebook" not in pair_grid(other).svg()
    assert str(Origin.live("news")) in pair_grid(other, source=Origin.live("news")).svg()
