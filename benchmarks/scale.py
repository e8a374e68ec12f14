"""What `base` and `thesis` cost as the corpus grows to the thesis's size.

No open corpus is that large, so we make one: each new pair is a pair of `everyday` in which the
nouns, on both sides, are replaced by other nouns and their translations. The sentences are mostly
nonsense, but their phrases are new, so the tables grow. It measures cost, never BLEU.
"""

import random
import re
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

import pandas as pd

from benchmarks.measure import Measurement, measure_kmr, warm_up
from kmr._support.files import write_lines
from kmr.testbed.caching.cache import Cache
from kmr.testbed.corpus import load_corpus
from kmr.testbed.studies.study import Study
from kmr.testbed.translators.smt import Translator

BENCHMARK, THESIS = 25_442, 350_000  # pairs, in all three parts
SIZES = (BENCHMARK, 3 * BENCHMARK, 10 * BENCHMARK, THESIS)


def varied_pairs(study: Study) -> Iterator[str]:
    """Distinct lines of Korean, a tab and English, without end."""
    frames = []
    for pair, sentence, english, links in zip(*study.train[:3], study.links, strict=True):
        linked = {sentence[ko].form: english[en] for ko, en in links if sentence[ko].tag == "NNG"}
        nouns = [(ko, en) for ko, en in linked.items() if len(ko) > 1 and len(en) > 3]
        frames.append((pair, nouns))
    lexicon = sorted({noun for _, nouns in frames for noun in nouns})
    chance, seen = random.Random(1), set()
    for pair, nouns in cycle(frames):
        korean, text = pair.korean, pair.english
        for old_korean, old_english in nouns:
            new_korean, new_english = chance.choice(lexicon)
            korean = korean.replace(old_korean, new_korean, 1)
            text = re.sub(rf"\b{re.escape(old_english)}\b", new_english, text, count=1)
        if (line := f"{korean}\t{text}") not in seen:
            seen.add(line)
            yield line


def scale(scratch: Path) -> pd.DataFrame:
    lines = list(islice(varied_pairs(Study.of("everyday")), max(SIZES)))
    warm_up(scratch)
    tables = []
    for size in SIZES:
        corpus, output, cache = (scratch / f"{size}{end}" for end in (".tsv", "-run", "-cache"))
        write_lines(corpus, lines[:size])
        options = ["--systems", "base,thesis", "--workers", 1, "-o", output]
        stages = _stages(measure_kmr("run", corpus, *options, cache=cache))
        study = Study(load_corpus(corpus), cache=Cache(cache))
        sizes = {
            "pairs": size,
            "morphemes": sum(len(study.packed(part).korean.numbers) for part in ("train", "test")),
            "phrase_pairs": len(Translator.load(output / "base").table),
        }
        tables.append(stages.assign(**sizes)[[*sizes, *stages]])
    return pd.concat(tables)


def _stages(found: Measurement) -> pd.DataFrame:
    """Each stage's time, peak memory, and mean number of busy cores."""
    rows = [
        (name, end - start, found.peak(start, end), found.cpu_seconds(start, end))
        for name, start, end in [*found.steps, ("Whole run", 0, found.seconds)]
    ]
    steps = pd.DataFrame(rows, columns=["stage", "seconds", "megabytes", "cpu"])
    stages = steps.groupby("stage", sort=False).agg(
        {"seconds": "sum", "megabytes": "max", "cpu": "sum"}
    )
    return stages.assign(cores=stages.cpu / stages.seconds).drop(columns="cpu").reset_index()
