"""Run an experiment: train every system, translate the held-out pairs, and compare the scores."""

from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from operator import attrgetter
from pathlib import Path

import pandas as pd

from kmr._support._defaults import DEFAULT_SYSTEMS
from kmr._support.extras import require_torch
from kmr._support.moses_home import moses_home
from kmr._support.progress import notice
from kmr.errors import KmrError
from kmr.testbed.aligners.aligner import _SAMPLERS
from kmr.testbed.corpus import Corpus, load_corpus
from kmr.testbed.experiment._jobs import JobResult, SystemJob, list_jobs, studies_by_folder
from kmr.testbed.experiment.learned import _check_filter_applies
from kmr.testbed.experiment.systems import SYSTEMS, Systems, chosen_systems, given_rules
from kmr.testbed.experiment.training import System, _suited
from kmr.testbed.models._record import written_by_run
from kmr.testbed.models.analysers import MORPHEMES
from kmr.testbed.models.directions import direction
from kmr.testbed.models.front_end import _check_transcribes
from kmr.testbed.runs.comparison import compare
from kmr.testbed.runs.run_folder import FORMAT, RECORD, RESULTS, RunFolder, _run_folder
from kmr.testbed.studies._more_english import english_files, without_references
from kmr.testbed.studies.settings import _NO_LANGUAGE_MODEL, Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.workers._dispatch import run_jobs

__all__ = ["FORMAT", "RECORD", "RESULTS", "run", "translations"]

_NO_LIMIT = "a neural translator has no distortion limit and no weights to tune, so neither matters"
_SAME_LINKS = "only eflomal samples, so base pooled the same links again, which favours the others"
_SEEN_FOLDS = "if these rules were learned from this corpus, they have seen the folds' pairs"
_AnyCorpus = str | Path | pd.DataFrame | Corpus
Source = _AnyCorpus  # its name in release 1.1


def run(
    corpus: _AnyCorpus | Sequence[_AnyCorpus] = "phrasebook",
    systems: Systems = DEFAULT_SYSTEMS,
    settings: Settings | None = None,
    *,
    seeds: Sequence[int] = (),
    folds: int | None = None,
    output: str | Path | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Train and score systems. Gives `compare`'s table: a row for each limit and system.

    - `corpus`: whatever `load_corpus` takes or gives, or a list of them.
    - `systems`: names from `SYSTEMS`; or a dictionary from names of your choice to such a name, a
      reorderer or a `System`. Gains are over the one called base.
    - `settings`: what all systems share, such as `Settings.of_protocol("fair")`. By default, gains
      are over an untuned baseline.
    - `seeds`: repeat everything with each of these.
    - `folds`: in place of the test set, hold out every pair once, in this many folds.
    - `output`: a folder for the results, translations and models.
    - `executor`: `local_processes` or `dask_cluster`. Without one, jobs run here, one by one.
    """
    studies, chosen = _plan(corpus, systems, settings, seeds, executor)
    with _run_folder(output, studies, chosen, folds) as folder:
        translated = _do_jobs(list_jobs(studies, chosen, folds), executor, folder)
        results = _with_warnings(compare(translated), chosen, settings or Settings(), folds)
        if folder:
            folder.write_results(results, translated)
    return results


def translations(
    corpus: _AnyCorpus | Sequence[_AnyCorpus] = "phrasebook",
    systems: Systems = DEFAULT_SYSTEMS,
    settings: Settings | None = None,
    *,
    seeds: Sequence[int] = (),
    folds: int | None = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Return what `run` would score: a row for each limit, system and sentence.

    A row has the sentence, its `reordered` form, its reference and its translation.
    Read them, or choose some and `compare` those.
    """
    studies, chosen = _plan(corpus, systems, settings, seeds, executor)
    return _do_jobs(list_jobs(studies, chosen, folds), executor, None)


def _plan(
    corpus: _AnyCorpus | Sequence[_AnyCorpus],
    systems: Systems,
    settings: Settings | None,
    seeds: Sequence[int],
    executor: Executor | None,
) -> tuple[dict[str, Study], dict[str, System]]:
    """Check what was asked for, and return the studies by sub-folder and the systems by name."""
    settings = settings or Settings()
    usual = direction(settings.direction).default_systems
    chosen = chosen_systems(usual if systems is DEFAULT_SYSTEMS else systems, settings.direction)
    on_cluster = not isinstance(executor, ProcessPoolExecutor | None)
    # These would otherwise come to light only after minutes of tagging and aligning.
    if SYSTEMS["custom"] in chosen.values():
        given_rules(settings)
    for name, system in chosen.items():
        if settings.transcribe:
            _check_transcribes(system.analysis)
        if settings.alignments and system.analysis != MORPHEMES and not system.aligner:
            raise KmrError(f"{name} has tokens of its own, which the given links do not count")
    if any(system.needs_torch(settings) for system in chosen.values()):
        if settings.lm_text:
            raise KmrError(_NO_LANGUAGE_MODEL)
        if not on_cluster:
            require_torch()
    for file in english_files(settings.lm_text):
        file.lines()
    if settings.decoder == "moses" and not on_cluster:
        moses_home("bin/moses")
    sources = [corpus] if isinstance(corpus, str) or not isinstance(corpus, Sequence) else corpus
    corpora = [each if isinstance(each, Corpus) else load_corpus(each) for each in sources]
    if not corpora:
        raise KmrError("give at least one corpus")
    for each in corpora:
        _check_not_our_output(each)
        if systems is DEFAULT_SYSTEMS:
            chosen = {name: chosen[name] for name in _suited(chosen, each.language)}
        for system in chosen.values():
            system._check_language(each.language, settings)
            if system.reorderer is SYSTEMS["induced"].reorderer:
                _check_filter_applies(each)
    seeds = list(dict.fromkeys(seeds or [settings.seed]))
    return studies_by_folder(corpora, settings, seeds), chosen


def _check_not_our_output(corpus: Corpus) -> None:
    for source in corpus.report.sources:
        file = Path(source.file.partition(" + ")[0])  # of two sides, the Korean
        if written_by_run(file):
            raise KmrError("is a run's output, not a corpus; keep runs apart from the pairs", file)


def _do_jobs(
    jobs: list[SystemJob], executor: Executor | None, folder: RunFolder | None
) -> pd.DataFrame:
    """Run every job, and gather the translations in one table. Models go to any `folder`."""
    if jobs[0].study.settings.lm_text:
        _say_references_left_out(jobs)
    tables = {}
    with_models = folder is not None and not jobs[0].fold
    for job, result in run_jobs(jobs, executor, with_models):
        tables[job] = _rows(job, result)
        if folder and with_models:
            folder.write_model(job.home + job.name, result.files)
    rows = pd.concat((table for job in jobs for table in tables[job]), ignore_index=True)
    each_output = ["corpus", "seed", "system"]
    if "limit_chosen" not in rows:  # folds that choose their own limits make one output together
        each_output.append("distortion")
    line = rows.groupby(each_output).cumcount() + 1
    rows.insert(rows.columns.tolist().index("reference") - 1, "line", line)
    return rows


def _say_references_left_out(jobs: list[SystemJob]) -> None:
    for job in {(job.study.corpus.name, job.fold): job for job in jobs}.values():
        kept, left_out = without_references(job.study.settings.lm_text, job.study.corpus)
        where = job.study.corpus.name + (f", fold {job.fold}" if job.fold else "")
        notice(
            f"{where}: the language model gets {len(kept):,} more lines; "
            f"{left_out:,} that are held-out references were left out"
        )


def _rows(job: SystemJob, result: JobResult) -> list[pd.DataFrame]:
    """Set a job's translations beside their sentences and references: a table for each limit."""
    corpus, settings = job.study.corpus, job.study.settings
    pairs = getattr(corpus, settings.score_on)
    where = {"corpus": corpus.name, "seed": settings.seed, "part": settings.score_on}
    where |= {"part": "folds", "fold": job.fold} if job.fold else {}
    where |= {"limit_chosen": True} if settings.choose_limit else {}
    way = direction(settings.direction)
    sides = list(map(attrgetter(way.source, way.target), pairs))
    texts = pd.DataFrame(sides, columns=[way.source, "reference"])
    more = corpus.more_references(pairs, way.target)
    for number, stream in enumerate(more, 2):
        texts[f"reference_{number}"] = pd.Series(stream)
    return [
        pd.DataFrame(where | {"distortion": limit, "system": job.name}, texts.index)
        .join(texts)
        .assign(translation=lines, reordered=result.reordered)
        for limit, lines in result.translations.items()
    ]


def _with_warnings(
    results: pd.DataFrame, systems: dict[str, System], settings: Settings, folds: int | None
) -> pd.DataFrame:
    """Add to each row's note whatever makes its comparison less fair than it looks."""
    notes = []
    for name, corpus, note in results[["system", "corpus", "note"]].itertuples(index=False):
        system, warnings = systems[name], [note]
        if folds and system.designed_on == corpus:
            warnings.append(f"{name} was designed on the tuning set, whose pairs are in the folds")
        if folds and system is SYSTEMS["custom"] and any(r.count for r in settings.rule_list or ()):
            warnings.append(_SEEN_FOLDS)
        if system.is_neural(settings) and (len(settings.distortions) > 1 or settings.tune):
            warnings.append(_NO_LIMIT)
        aligner = settings.aligner
        if settings.pool > 1 and isinstance(aligner, str) and aligner not in _SAMPLERS:
            warnings.append(_SAME_LINKS)
        notes.append("; ".join(filter(None, warnings)))
    return results.assign(note=notes)
