"""Take one system from raw sentence pairs to its translations. Every run goes through `run_system`.

`cached(step)` does what `step` does, but keeps the result on disk and reuses it. Read past it.
"""

from functools import partial

from kmr.errors import KmrError
from kmr.testbed.experiment._cached import with_cache
from kmr.testbed.experiment._decoding import Source, best_limit, first_orders, translate, tune
from kmr.testbed.experiment._jobs import JobResult
from kmr.testbed.experiment._trained import Trained
from kmr.testbed.experiment.training import System
from kmr.testbed.studies.study import Study


def run_system(study: Study, system: System) -> JobResult:
    """Train one system on a study, and translate the pairs that the study holds out.

    `run` calls this for each system, fold and seed, and then compares their translations.
    """
    study = system.directed(study)
    settings, cached = study.settings, partial(with_cache, study.cache)
    if settings.choose_limit and not study.packed("tune").pairs:
        raise KmrError("the limit is chosen on a tuning set, and this corpus has none")

    # Tag and align. The system gets its own copy, so that its edits reach no other system.
    text = study._tag(settings._parts_needed)
    links = study._align() if system._needs_links(settings) else None
    own = study._holding(text, links)

    # Reorder the training pairs, which first learns any rules. Then train on them.
    if system._trains_itself:  # a user's subclass, with a `train` of its own
        as_given = getattr(own, "forward", own)  # `directed` turns an English-to-Korean study round
        trained = Trained.of(system.train(as_given), own)
    else:
        reordered = system._reorder(own)
        trained = system._train(own, reordered)

    # Tune the weights at each limit, and choose among the limits. Both read only the tuning set.
    weights, limits = {}, settings.distortions
    if settings.tune or settings.choose_limit:
        tuning = Source(trained.front_end, own.packed("tune").tagged)
        if settings.tune and trained.phrase_based:
            english = own.packed("tune").target
            weights = {n: cached(tune)(trained, tuning, english, n, settings.seed) for n in limits}
        if settings.choose_limit:
            tried = {n: cached(translate)(trained, tuning, n, weights.get(n)) for n in limits}
            limits = (best_limit(own, tried),)

    # Translate. A `Source` reorders its sentences when first read, and holds no references.
    held_out = Source(trained.front_end, own.packed(settings.score_on).tagged)
    translations = {n: cached(translate)(trained, held_out, n, weights.get(n)) for n in limits}
    return JobResult(translations, cached(first_orders)(held_out), weights, trained)
