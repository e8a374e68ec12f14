"""The phrasebook's committed tags and links, with which notebooks show the same on every CPU.

`python -m kmr.experiment.phrasebook` remakes them.
"""

import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from kmr.align.aligner import align
from kmr.align.alignment import Directions
from kmr.align.pharaoh import read_pharaoh, write_pharaoh
from kmr.corpus import load_corpus, read_pairs
from kmr.corpus.text import read_lines
from kmr.errors import KmrError
from kmr.experiment.analysers import morphemes
from kmr.experiment.cache import digest, tagger_version
from kmr.files import write_lines
from kmr.resources import DATA
from kmr.sentence import Sentence

FOLDER = DATA / "phrasebook"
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
            "that version, or remake tags and links with python -m kmr.experiment.phrasebook",
            FOLDER / "tagged.tsv",
        )
    return [Sentence.parse(_tags()[line]) for line in lines]


def stored_alignment(inputs: str) -> Directions | None:
    """The committed links, if they were made from exactly these tokens, aligner and seed."""
    if inputs != _record()["aligned"]:
        return None
    return Directions.of(*(read_pharaoh(FOLDER / name) for name in _DIRECTIONS))


def remake() -> None:
    from kmr.experiment.study import Study

    lines = [pair.korean for pair in read_pairs("phrasebook")[0]]
    write_lines(FOLDER / "tagged.tsv", map("{}\t{}".format, lines, morphemes(lines)))
    record = {"format": 1, "tagger": tagger_version(), "aligned": ""}
    write_lines(FOLDER / "analysis.json", [json.dumps(record)])
    study = Study(load_corpus("phrasebook"))
    source, target = study.packed("train").source, study.packed("train").target
    how = study.settings.aligner, study.settings.seed
    for name, links in zip(
        _DIRECTIONS, zip(*align(source, target, *how), strict=True), strict=True
    ):
        write_pharaoh(FOLDER / name, links)
    record["aligned"] = digest(source.fingerprint, target.fingerprint, *how)
    write_lines(FOLDER / "analysis.json", [json.dumps(record, indent=1)])


if __name__ == "__main__":
    remake()
