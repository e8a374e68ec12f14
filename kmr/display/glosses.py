"""The glosses of `kmr.testbed.words.glosses`, and guesses for the morphemes that they lack."""

from typing import TYPE_CHECKING

from kmr.testbed.words.glosses import (
    CREDIT,
    TAG_NAMES,
    gloss,
    glossary,
    glossed,
    guesses,
    use_guesses,
)

if TYPE_CHECKING:
    from kmr.testbed.studies.study import Study

__all__ = ["CREDIT", "TAG_NAMES", "gloss", "glossary", "glossed", "guess_glosses"]


def guess_glosses(study: "Study") -> None:
    """From here on, gloss a morpheme that has no entry by this study's links, as [guess: word]."""
    train = study.packed("train")
    use_guesses(guesses(train.korean, train.target, study.packed_links))
