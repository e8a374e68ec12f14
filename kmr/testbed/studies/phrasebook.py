"""The phrasebook's committed tags and links, with which notebooks show the same on every CPU.

There are links for its training part, and for the training pairs of each of five folds.
`python -m kmr.testbed.studies.phrasebook` remakes them.
"""

import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from kmr._support.files import write_lines
from kmr._support.resources import DATA
from kmr._support.text import read_lines
from kmr.align.alignment import Directions
from kmr.align.pharaoh import read_pharaoh, write_pharaoh
from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.aligners.aligner import align
from kmr.testbed.caching.cache import tagger_version
from kmr.testbed.caching.fingerprints import digest
from kmr.testbed.corpus import Pair, load_corpus, read_pairs
from kmr.testbed.corpus.split import fold_numbers
from kmr.testbed.models.analysers import morphemes
from kmr.testbed.studies.parts import PackedPart, with_english

FOLDER = DATA / "phrasebook"
FOLDS = 5
_ALIGNER_AND_SEED = ("eflomal", 1)  # those of the default settings
_DIRECTIONS = ("korean-chose.links", "english-chose.links")


@cache
def _record() -> dict[str, Any]:
    return json.loads((FOLDER / "analysis.json").read_text("utf-8"))


@cache
def _tags() -> dict[str, str]:
    return dict(line.split("\t") for line in read_lines(FOLDER / "tagged.tsv"))


def has_tags(lines: Iterable[str]) -> bool:
    return all(line in _tags() for line in lines)


def stored_tags(lines: list[str]) -> list[Sentence] | None:
    """The committed tagging, if these lines are all the phrasebook's."""
    if not has_tags(lines):
        return None
    if _record()["tagger"] != tagger_version():
        raise KmrError(
            f"was tagged by {_record()['tagger']}, but {tagger_version()} is installed; install "
            f"that version, or remake tags and links with python -m {__name__}",
            FOLDER / "tagged.tsv",
        )
    return [Sentence.parse(_tags()[line]) for line in lines]


def stored_part(pairs: list[Pair]) -> PackedPart | None:
    """These pairs, analysed, if they are all raw pairs of the phrasebook."""
    is_raw = all(pair.tagged is None for pair in pairs)
    tags = stored_tags([pair.korean for pair in pairs]) if is_raw and pairs else None
    return None if tags is None else with_english(pairs, tags)


def stored_alignment(inputs: str) -> Directions | None:
    """The committed links, if they were made from exactly these tokens, aligner and seed."""
    folder = _record()["aligned"].get(inputs)
    if folder is None:
        return None
    return Directions.of(*(read_pharaoh(FOLDER / folder / name) for name in _DIRECTIONS))


def remake() -> None:
    lines = [pair.korean for pair in read_pairs("phrasebook")[0]]
    tags = dict(zip(lines, morphemes(lines), strict=True))
    write_lines(FOLDER / "tagged.tsv", (f"{line}\t{tags[line]}" for line in lines))

    corpus = load_corpus("phrasebook")
    every, training = corpus.train + corpus.tune + corpus.test, {".": corpus.train}
    folds = list(zip(every, fold_numbers(every, FOLDS), strict=True))
    for fold in range(FOLDS):
        training[f"fold-{fold + 1}"] = [pair for pair, its_fold in folds if its_fold != fold]
    aligned = {}
    for folder, pairs in training.items():
        part = with_english(pairs, (tags[pair.korean] for pair in pairs))
        found = align(part.source, part.target, *_ALIGNER_AND_SEED)
        for name, links in zip(_DIRECTIONS, zip(*found, strict=True), strict=True):
            write_pharaoh(FOLDER / folder / name, links)
        aligned[digest(part.source, part.target, *_ALIGNER_AND_SEED)] = folder
    record = {"format": 2, "tagger": tagger_version(), "aligned": aligned}
    write_lines(FOLDER / "analysis.json", [json.dumps(record, indent=1)])


if __name__ == "__main__":
    remake()
