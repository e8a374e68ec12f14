"""Precedence rules on `everyday`, in CPU seconds: python -m benchmarks.precedence"""

import time
from collections.abc import Callable
from typing import TypeVar

import kmr
from kmr._support.packed import PackedLinks, PackedSentences
from kmr.testbed.reorderers.precedence import learn_precedence

Result = TypeVar("Result")


def _timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.process_time()
    return work(), time.process_time() - started


def report(korean: PackedSentences, links: PackedLinks, lines: list[str]) -> None:
    """Learning at one and ten times the size, and reordering `lines` beside tagging them."""
    learn_precedence(korean[:50], links[:50])  # so that compiling is not counted
    rules, once = _timed(lambda: learn_precedence(korean, links))
    larger = korean * 10, links * 10
    _, tenfold = _timed(lambda: learn_precedence(*larger))
    print(f"Learning: {once:.1f} s; at ten times the size {tenfold:.1f} s ({tenfold / once:.1f}x)")

    list(kmr.tag_lines(lines[:100]))  # nor loading Kiwi
    tagged, tagging = _timed(lambda: list(kmr.tag_lines(lines)))
    _, reordering = _timed(lambda: list(map(kmr.PrecedenceReorderer(rules).reorder, tagged)))
    print(f"{len(lines):,} lines: Kiwi {tagging:.1f} s; {len(rules)} rules {reordering:.1f} s")
    print(f"Reordering is {tagging / reordering:.1f} times as fast as tagging")


if __name__ == "__main__":
    study = kmr.Study.of("everyday")
    train = study.packed("train")
    report(train.korean, study.packed_links, [pair.korean for pair in train.pairs])
