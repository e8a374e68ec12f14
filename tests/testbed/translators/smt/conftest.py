import gzip

import pytest

from kmr.testbed.translators.smt import (
    Translator,
    read_moses,
    train_language_model,
    train_phrase_table,
)


class Reference:
    """What Moses made of 4,000 training and 200 test pairs."""

    def __init__(self, folder):
        self.folder = folder

    def lines(self, name):
        content = (self.folder / name).read_bytes()
        text = (gzip.decompress(content) if name.endswith(".gz") else content).decode("utf-8")
        return text.removesuffix("\n").split("\n")

    def sentences(self, name):
        return [line.split() for line in self.lines(name)]

    def fields(self, name):
        return [[field.strip() for field in line.split("|||")] for line in self.lines(name)]

    def links(self):
        return [
            [tuple(map(int, link.split("-"))) for link in line]
            for line in self.sentences("symmetrized/grow-diag-final-and.gz")
        ]


@pytest.fixture(scope="session")
def reference(shared):
    return Reference(shared / "moses-reference")


@pytest.fixture(scope="session")
def moses_model(reference):
    return read_moses(reference.folder / "moses.ini")


@pytest.fixture(scope="session")
def toy():
    """Subject, object, verb into subject, verb, object."""
    pairs = [
        ("나 물 마시", "i drink water"),
        ("너 차 마시", "you drink tea"),
        ("나 밥 먹", "i eat rice"),
        ("너 빵 먹", "you eat bread"),
        ("나 차 먹", "i have tea"),
    ]
    source, target = ([pair[side].split() for pair in pairs] for side in (0, 1))
    links = [[(0, 0), (1, 2), (2, 1)]] * len(pairs)
    return Translator(train_phrase_table(source, target, links), train_language_model(target))
