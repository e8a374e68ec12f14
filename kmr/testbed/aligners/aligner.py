"""Word alignment of a corpus, in both directions at once."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import IO

import numpy as np

from kmr._support.packed import PackedLinks, PackedText
from kmr._support.processes import python_environment
from kmr._support.progress import notice, progress
from kmr._support.threads import thread_count
from kmr.align.alignment import Directions, check_links
from kmr.errors import KmrError
from kmr.sentence import Links
from kmr.testbed.aligners.giza import align_with_giza, fits_giza

# The longest sentence that each of Thot's models takes.
_THOT_LIMITS = {"eflomal": 1024, "eflomal-1": 1024, "fast_align": 1024, "hmm": 200, "ibm4": 200}
ALIGNERS = (*_THOT_LIMITS, "giza")
# The aligners whose links depend on the seed, and how many samplers each one averages.
_SAMPLERS = {"eflomal": 3, "eflomal-1": 1}

# From every pair's Korean and English tokens to its links, or to both one-way alignments.
Aligner = Callable[[list[list[str]], list[list[str]]], Directions | Iterable[Links]]


def align(
    korean: Sequence[Sequence[str]],
    english: Sequence[Sequence[str]],
    aligner: str | Aligner = "eflomal",
    seed: int = 1,
) -> Directions:
    """Learn from the corpus alone which morphemes and words translate each other.

    `korean` and `english` hold each sentence's tokens. `aligner` is eflomal (Östling and Tiedemann
    2016), fast_align (Dyer et al. 2013), hmm (Vogel et al. 1996), ibm4 (Brown et al. 1993), giza
    (Och and Ney 2003), or a function of your own from the two sides to each pair's links. Only
    Eflomal samples, so only its links depend on `seed`. It averages three samplers; eflomal-1 runs
    one, in about a third of the time.

    A pair with an empty side, or too long for the aligner, keeps its place and gets no links.
    """
    check_aligner(aligner)
    if len(korean) != len(english):
        raise KmrError(f"cannot align {len(korean)} Korean with {len(english)} English sentences")
    if callable(aligner):
        return _align_with_own(korean, english, aligner)
    korean, english = PackedText.pack(korean), PackedText.pack(english)
    sizes = zip(korean.lengths.tolist(), english.lengths.tolist(), strict=True)
    fits = [_fits(aligner, *size) for size in sizes]
    if not all(fits):
        notice(f"{fits.count(False):,} pairs are empty or too long for {aligner} and get no links")
    if not any(fits):
        return Directions.of([[]] * len(fits), [[]] * len(fits))

    sides = _numbered(korean, fits), _numbered(english, fits)
    if aligner == "giza":
        korean_chose, english_chose = align_with_giza(*(list(_lines(side)) for side in sides))
    else:
        korean_chose, english_chose = _align_with_thot(*sides, aligner, seed)
    return Directions.of(
        (next(korean_chose) if fit else [] for fit in fits),
        (next(english_chose) if fit else [] for fit in fits),
    )


align_corpus = align  # as kmr.align_corpus, since kmr.align is this package


def check_aligner(aligner: object) -> None:
    if not callable(aligner) and aligner not in ALIGNERS:
        raise KmrError(f"there is no aligner {aligner!r}; choose from {', '.join(ALIGNERS)}")


def _align_with_own(
    korean: Sequence[Sequence[str]], english: Sequence[Sequence[str]], aligner: Aligner
) -> Directions:
    found = aligner(list(map(list, korean)), list(map(list, english)))
    if not isinstance(found, Directions):
        try:
            links = PackedLinks.pack({(ko, en) for ko, en in pair} for pair in found)
        except (TypeError, ValueError) as error:
            cause = "an aligner must give each pair's links, such as [(0, 1), (1, 0)]"
            raise KmrError(f"{cause} ({error})") from error
        found = Directions(links, links)
    if len(found) != len(korean):
        raise KmrError(f"your aligner gave links for {len(found):,} of {len(korean):,} pairs")
    for number, (both, *sides) in enumerate(zip(found, korean, english, strict=True), 1):
        try:
            check_links(both[0] + both[1], *map(len, sides))
        except KmrError as error:
            raise KmrError(f"your aligner, in pair {number}: {error}") from None
    return found


def _fits(aligner: str, *lengths: int) -> bool:
    if aligner == "giza":
        return fits_giza(*lengths)
    return min(lengths) > 0 and max(lengths) <= _THOT_LIMITS[aligner]


def _numbered(text: PackedText, fits: list[bool]) -> PackedText:
    """The sentences that fit, with numbers for tokens, so that none is special to an aligner."""
    width = len(str(len(text.words)))
    number = {token: f"{rank:0{width}}" for rank, token in enumerate(sorted(text.words))}
    return text.take(np.flatnonzero(fits)).map_words(number.__getitem__)


def _lines(sentences: Iterable[list[str]]) -> Iterator[str]:
    return map(" ".join, sentences)


def _align_with_thot(
    korean: PackedText, english: PackedText, aligner: str, seed: int
) -> tuple[Iterator[Links], Iterator[Links]]:
    if not find_spec("thot"):
        raise KmrError(
            "aligning needs sil-thot, which has no wheel for this platform; docs/install.md says "
            "how to build it, or bring links of your own"
        )
    # Plain subprocesses, unlike multiprocessing, also start from a notebook, a script with no
    # main guard and a daemonic worker.
    worker = Path(__file__).with_name("thot_worker.py")
    arguments = worker, aligner, seed % 2**32, _SAMPLERS.get(aligner, 0)
    command = [sys.executable, "-P", *map(str, arguments)]
    environment = python_environment()
    with ExitStack() as stack:
        advance = stack.enter_context(progress(f"Aligning with {aligner}", total=200))
        threads = stack.enter_context(ThreadPoolExecutor(2))
        jobs = []
        for choosers, candidates in (korean, english), (english, korean):
            # Nameless files leave nothing behind, even after a kill.
            pairs = stack.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8"))
            log = stack.enter_context(
                tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace")
            )
            pairs.writelines(map("{}\t{}\n".format, _lines(choosers), _lines(candidates)))
            pairs.seek(0)
            process = subprocess.Popen(
                command,
                stdin=pairs,
                stdout=subprocess.PIPE,
                stderr=log,
                env=environment,
                encoding="utf-8",
            )
            stack.callback(process.kill)
            jobs.append(threads.submit(_collect, process, log, advance))
            if thread_count() == 1:
                jobs[-1].result()
        for job in as_completed(jobs):
            job.result()  # the first failure stops the other direction
    korean_chose, english_chose = (map(_choices, job.result()) for job in jobs)
    return korean_chose, ([(ko, en) for en, ko in links] for links in english_chose)


def _choices(row: str) -> Links:
    """A worker's line as links, the chooser's position first."""
    return [(chooser, int(chosen)) for chooser, chosen in enumerate(row.split()) if chosen != "-1"]


def _collect(process: subprocess.Popen, log: IO[str], advance: Callable[[int], None]) -> list[str]:
    """Follow a worker to its end. Returns its line of choices for each pair."""
    rows, shown = [], 0
    with process:
        for line in process.stdout or ():
            if line.startswith("#"):
                percent = round(100 * float(line[1:]))
                advance(percent - shown)
                shown = percent
            else:
                rows.append(line)
    if process.returncode:
        log.seek(0)
        last_words = log.read().strip().rpartition("\n")[2] or "it may have run out of memory"
        raise KmrError(f"the aligner stopped with status {process.returncode}: {last_words}")
    return rows
