"""Take one system from raw sentence pairs to BLEU. Every run goes through `run_system`.

Each step keeps its result in the cache, so a step that another system has done costs nothing.
"""

from typing import NamedTuple

from kmr.testbed.experiment._decoding import Decoding
from kmr.testbed.experiment.directions import direction
from kmr.testbed.experiment.study import Study
from kmr.testbed.experiment.training import FinishedTraining, System, Training, _Reordered
from kmr.testbed.scoring.evaluate import Scorer

_Lines = dict[int, list[str]]  # by distortion limit, a translation of each sentence


class _Result(NamedTuple):
    trained: Decoding
    translations: _Lines
    bleu: dict[int, float]  # by distortion limit


def run_system(study: Study, system: System) -> _Result:
    """Train one system on a study, and translate and score the pairs that the study holds out.

    `run` calls this for each system, fold and seed, and then compares their translations.
    """
    held_out = study.settings.score_on
    tagged = _tag(study, system)
    aligned = _align(tagged)
    reordered = system._reorder(aligned)
    trained = _train(aligned, system, reordered)
    translations = _translate(trained, held_out, _limits(trained))
    return _Result(trained, translations, _score(aligned, held_out, translations))


def _tag(study: Study, system: System) -> Study:
    """Split the training pairs into morphemes and words, with this system's tagger."""
    tagged = system.directed(study)
    tagged.packed("train")
    return tagged


def _align(tagged: Study) -> Study:
    """Link each training pair's words. Returns a copy, so that a recipe's edits stay its own."""
    return tagged.copy()


def _train(study: Study, system: System, reordered: _Reordered) -> Decoding:
    """Build the translator. With the setting `tune`, fit its weights at each limit."""
    if type(system).train is System.train:
        return Decoding(Training(system, study, reordered))
    return Decoding(FinishedTraining(system.train(getattr(study, "forward", study)), study))


def _limits(trained: Decoding) -> tuple[int, ...]:
    """Return the run's limits or, with `choose_limit`, the one that does best on the tuning set."""
    settings = trained.study.settings
    if not settings.choose_limit:
        return settings.distortions
    bleu = _score(trained.study, "tune", _translate(trained, "tune", settings.distortions))
    return (max(bleu, key=bleu.__getitem__),)


def _translate(trained: Decoding, part: str, limits: tuple[int, ...]) -> _Lines:
    """Reorder and decode a part of the corpus. No step of this sees its references."""
    return {limit: trained.translate(part, limit) for limit in limits}


def _score(study: Study, part: str, translations: _Lines) -> dict[int, float]:
    """Compute BLEU at each limit, against the raw references."""
    side, pairs = direction(study.settings.direction).target, study.packed(part).pairs
    references = [getattr(pair, side) for pair in pairs]
    scorer = Scorer(references, study.corpus.more_references(pairs, side))
    return {limit: scorer.bleu(lines) for limit, lines in translations.items()}
