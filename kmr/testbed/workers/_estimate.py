"""Say roughly how long a run will take if it aligns with ibm4, which outweighs all else."""

from collections.abc import Sequence

from kmr._support.limits import MAX_TRAINING_TOKENS
from kmr._support.progress import notice
from kmr._support.threads import thread_count
from kmr.testbed.experiment._jobs import SystemJob
from kmr.testbed.experiment.training import no_reordering
from kmr.testbed.studies.study import Study

# A pair costs about the cube of its English words. This fits 23,000 short pairs, which take
# 90 seconds of one core, and 500 long ones, which take 40.
_SECONDS_PER_CUBE = 5e-6


def ibm4_seconds(jobs: Sequence[SystemJob]) -> list[float]:
    """Estimate one core's time for each alignment that these jobs need."""
    studies = dict.fromkeys(job.study for job in jobs)  # their systems share the old order's links
    aligned = [study for study in studies if not study.settings.alignments]
    reordering = (job.study for job in jobs if job.system.reorderer is not no_reordering)
    aligned += [study for study in reordering if study.settings.realign]
    each = {study: _seconds(study) for study in studies}
    return [each[study] for study in aligned]


def say_how_long(jobs: Sequence[SystemJob], workers: int) -> None:
    seconds = ibm4_seconds(jobs)
    # The two directions of an alignment take a core each.
    cores = max(min(workers, len(seconds)), min(2, thread_count()))
    if (minutes := sum(seconds) / cores / 60) >= 1:
        time = f"{minutes:.0f} min" if minutes < 120 else f"{minutes / 60:.0f} hours"
        notice(
            f"Aligning with ibm4 will take roughly {time}, less what is cached "
            f"(alignments: {len(seconds)}; cores: {cores}). --aligner eflomal is quicker."
        )


def _seconds(study: Study) -> float:
    lengths = (len(pair.english.split()) for pair in study.corpus.train)
    return _SECONDS_PER_CUBE * sum(n**3 for n in lengths if n <= MAX_TRAINING_TOKENS)
