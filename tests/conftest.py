from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public corpora and Moses oracles beside the checkout."""
    if not (SHARED / "moses-reference").is_dir():
        pytest.skip("needs the public corpora and Moses oracles in ../shared")
    return SHARED


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Keep tests away from the user's own cache, and from its results."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KMR_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
