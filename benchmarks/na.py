"""Measure Na's parser on `everyday`, in CPU seconds: python -m benchmarks.na"""

import sys

import kmr
from benchmarks.precedence import _timed
from kmr._support.packed import PackedLinks, PackedSentences


def _peak_bytes() -> int:
    if sys.platform == "win32":
        import psutil

        return psutil.Process().memory_info().peak_wset
    else:
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        return peak if sys.platform == "darwin" else peak * 1024


def report(korean: PackedSentences, links: PackedLinks) -> None:
    """Print the cost of training on these pairs, and of reordering them."""
    kmr.NaReorderer.train(korean[:5], links[:5])  # so that compiling is not counted
    parser, training = _timed(lambda: kmr.NaReorderer.train(korean, links))
    megabytes = _peak_bytes() / 1e6
    print(f"Training on {len(korean):,} pairs: {training:.1f} s; peak memory {megabytes:.0f} MB")
    _, reordering = _timed(lambda: list(map(parser.reorder, korean)))
    print(f"Reordering: {len(korean) / reordering:,.0f} sentences a second")


if __name__ == "__main__":
    study = kmr.Study.of("everyday")
    report(study.packed("train").korean, study.packed_links)
