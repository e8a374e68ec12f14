import pytest


@pytest.fixture(scope="session")
def reference(shared):
    """The folder of GIZA++'s and Moses's output."""
    return shared / "moses-reference"


@pytest.fixture(scope="session")
def reference_corpus(reference):
    """The Korean and the English token lists that GIZA++ aligned."""
    return [
        [line.split() for line in (reference / f"train.{side}").read_text("utf-8").splitlines()]
        for side in ("ko", "en")
    ]


@pytest.fixture(scope="session")
def reference_a3(reference):
    return reference / "ko-en.A3.final.gz", reference / "en-ko.A3.final.gz"
