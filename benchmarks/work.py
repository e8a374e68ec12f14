"""Single stages, each run in a process of its own so that its memory is its own."""

import sys
import time
from pathlib import Path

from kmr._support.text import read_lines
from kmr.align.pharaoh import read_pharaoh


def _tokens(path: Path) -> list[list[str]]:
    return [line.split() for line in read_lines(path)]


def train(folder: Path, toolkit: str) -> None:
    """Print the seconds from links in memory to a model on disk."""
    from kmr.testbed.translators.smt import Translator, train_language_model, train_phrase_table
    from kmr.testbed.translators.smt.moses_toolkit import train_with_moses

    source, target = _tokens(folder / "train.ko"), _tokens(folder / "train.en")
    links = read_pharaoh(folder / "train.links")
    started = time.perf_counter()
    if toolkit == "moses":
        train_with_moses(source, target, links, folder / toolkit)
    else:
        table = train_phrase_table(source, target, links)
        Translator(table, train_language_model(target)).save(folder / toolkit)
    print(time.perf_counter() - started)


def decode(folder: Path, toolkit: str) -> None:
    from kmr.testbed.translators.smt import Translator

    for best in Translator.load(folder / toolkit).translate(_tokens(folder / "test.ko")):
        print(*best.tokens)


if __name__ == "__main__":
    {"train": train, "decode": decode}[sys.argv[1]](Path(sys.argv[2]), sys.argv[3])
