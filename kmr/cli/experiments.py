"""The commands that train and compare whole systems."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from kmr.align.symmetrize import DEFAULT_HEURISTIC
from kmr.cli import options
from kmr.cli.corpora import announce
from kmr.corpus import ReadOptions, load_corpus
from kmr.errors import KmrError
from kmr.experiment import DEFAULT_SYSTEMS
from kmr.progress import notice, progress
from kmr.threads import thread_count

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

_WHERE = "Where the work runs"
# Below this many pairs, starting a process costs more than it saves; above, memory is the limit.
_WORTH_PROCESSES = range(5_000, 100_000)


def run(
    output: Annotated[Path, Option("-o", "--output", help="The folder to write.")],
    corpus: Annotated[
        list[str] | None, Argument(help=f"{options.CORPUS_HELP} Default: phrasebook.")
    ] = None,
    systems: Annotated[str, Option(help="See kmr systems.")] = ",".join(DEFAULT_SYSTEMS),
    distortion: Annotated[str, Option(help="The distortion limits to decode at.")] = "0,6",
    decoder: Annotated[str, Option(help="builtin, or moses (needs MOSES_HOME).")] = "builtin",
    rules: Annotated[str | None, Option(help="A rule file, to run as the system custom.")] = None,
    tune: Annotated[bool, Option(help="Tune every system's weights on the tuning set.")] = False,
    score_on: Annotated[str, Option(help="test to report; tune to choose between ideas.")] = "test",
    aligner: options.Aligner = "eflomal",
    heuristic: options.Heuristic = DEFAULT_HEURISTIC,
    seeds: Annotated[
        str, Option("--seeds", "--seed", help="One run for each.", rich_help_panel="Aligning")
    ] = "1",
    realign: Annotated[
        bool,
        Option(help="Align again after reordering, as the thesis did.", rich_help_panel="Aligning"),
    ] = False,
    alignments: options.Alignments = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    korean_column: options.Column = None,
    english_column: options.Column = None,
    sheet: options.Column = None,
    target_language: options.TargetLanguage = "en",
    workers: Annotated[
        int | None, Option(min=1, help="Local processes.", rich_help_panel=_WHERE)
    ] = None,
    scheduler: Annotated[
        str | None, Option(help="A Dask scheduler's address.", rich_help_panel=_WHERE)
    ] = None,
) -> None:
    """Train and score systems, from raw sentence pairs to BLEU."""
    from kmr.experiment import executors
    from kmr.experiment.run import run as run_experiment
    from kmr.experiment.settings import Settings
    from kmr.experiment.systems import system_names

    names = system_names(options.comma_list(systems) + ["custom"] * (rules is not None))
    seed_list = options.numbers(seeds, "--seeds")
    settings = Settings(
        aligner=aligner,
        heuristic=heuristic,
        realign=realign,
        alignments=tuple(alignments or ()),
        rules=None if rules is None else options.rule_file(rules),
        distortions=options.numbers(distortion, "--distortion"),
        tune=tune,
        decoder=decoder,
        score_on=score_on,
    )
    reading = ReadOptions(format, encoding, korean_column, english_column, sheet, target_language)
    with progress("Reading"):
        corpora = [load_corpus(source, reading) for source in corpus or ["phrasebook"]]
    for each in corpora:
        announce(each.report)

    if workers is None:
        worth_it = max(len(each.train) for each in corpora) in _WORTH_PROCESSES
        workers = min(thread_count(), len(names) * len(seed_list) * len(corpora)) if worth_it else 1
    where: AbstractContextManager[Executor | None] = nullcontext()
    if scheduler:
        where = executors.dask_cluster(scheduler)
    elif workers > 1:
        where = executors.local_processes(workers)
    with where as executor:
        results = run_experiment(
            corpora, names, settings, seeds=seed_list, output=output, executor=executor
        )
    _print_results(results)
    notice(f"Wrote {output / 'results.csv'}")


def _print_results(results: "pd.DataFrame") -> None:
    varying = [column for column in ("corpus", "seed") if results[column].nunique() > 1]
    scores = ["system", "distortion", "bleu", "ci_low", "ci_high", "chrf", "gain", "p_value"]
    table = results[varying + scores].to_string(
        index=False,
        na_rep="",
        float_format="{:.2f}".format,
        formatters={"gain": "{:+.2f}".format, "p_value": "{:.3f}".format},
    )
    print(table)
    for signature in results.bleu_signature.unique():
        print(f"BLEU {signature}")
    for note in filter(None, results.note.unique()):
        notice(f"kmr: warning: {note}")


def systems() -> None:
    """List the systems that kmr run knows."""
    from kmr.experiment.systems import GROUPS, SYSTEMS

    for name, system in SYSTEMS.items():
        print(f"{name:<20}{system.description}")
    for name, members in GROUPS.items():
        print(f"{name:<20}short for {','.join(members)}")


def export(
    model: Annotated[Path, Argument(help="DIR/SYSTEM from a run.")],
    output: Annotated[Path, Option("-o", "--output", help="A new folder.")],
    distortion: Annotated[int, Option(help="The limit, and so the tuned weights, to write.")] = 6,
) -> None:
    """Write a model's translator as Moses's tables, ARPA file and moses.ini."""
    from dataclasses import replace

    from kmr.experiment.model import Model
    from kmr.files import replacing
    from kmr.smt import write_moses

    if output.exists() and not (output.is_dir() and not any(output.iterdir())):
        raise KmrError("exists already, so it is left alone; choose another -o", output)
    translator = replace(Model.load(model).translator_at(distortion), distortion=distortion)
    with replacing(output.absolute()) as scratch:
        scratch.mkdir()
        write_moses(translator, scratch)
    notice(f"Wrote {output / 'moses.ini'}")
