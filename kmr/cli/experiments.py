"""The commands that train and compare whole systems."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Context, Option

import kmr
from kmr._support._defaults import DEFAULT_SYSTEMS, EPOCHS
from kmr._support.progress import notice, progress
from kmr._support.threads import thread_count
from kmr.align.symmetrize import DEFAULT_HEURISTIC
from kmr.cli import options
from kmr.cli._workers import executor_for
from kmr.cli.corpora import announce
from kmr.errors import KmrError
from kmr.testbed.corpus import ReadOptions

if TYPE_CHECKING:
    import pandas as pd


_DIRECTION_HELP = "ko-en, or en-ko to translate English into Korean."
_DECODER_HELP = "builtin, moses (needs MOSES_HOME), or neural (needs the extra of that name)."
_PROTOCOL_HELP = (
    "default; thesis, to take every step as the thesis does; or fair, to tune every system and "
    "give each its best limit."
)
_COLUMNS = {
    "bleu": ["bleu", "ci_low", "ci_high", "chrf", "gain", "gain_low", "gain_high", "p_value"],
    "chrf": ["chrf", "chrf_gain", "chrf_gain_low", "chrf_gain_high", "bleu", "ci_low", "ci_high"],
}
# Below this many pairs, starting a process costs more than it saves; above, memory is the limit.
_WORTH_PROCESSES = range(5_000, 100_000)


def run(
    output: Annotated[Path, Option("-o", "--output", help="The folder to write.")],
    corpus: Annotated[
        list[str] | None, Argument(help=f"{options.CORPUS_HELP} Default: phrasebook.")
    ] = None,
    systems: Annotated[
        str, Option(help="See kmr systems. For en-ko: base,fromto,fromto-hybrid.")
    ] = ",".join(DEFAULT_SYSTEMS),
    distortion: Annotated[
        str, Option(help="The distortion limits to decode at; for fair, more to choose from.")
    ] = "0,6",
    decoder: Annotated[str, Option(help=_DECODER_HELP)] = "builtin",
    rules: Annotated[str | None, Option(help="A rule file of either kind, run as custom.")] = None,
    tune: Annotated[bool, Option(help="Tune every system's weights on the tuning set.")] = False,
    score_on: Annotated[str, Option(help="test to report; tune to choose between ideas.")] = "test",
    aligner: options.Aligner = "",
    heuristic: options.Heuristic = DEFAULT_HEURISTIC,
    seeds: Annotated[
        str, Option("--seeds", "--seed", help="One run for each.", rich_help_panel="Aligning")
    ] = "1",
    realign: Annotated[
        bool | None,
        Option(help="Align again after reordering, as the thesis did.", rich_help_panel="Aligning"),
    ] = None,
    alignments: options.Alignments = None,
    format: options.Format = None,
    encoding: options.Encoding = None,
    korean_column: options.Column = None,
    english_column: options.Column = None,
    sheet: options.Column = None,
    target_language: options.TargetLanguage = "en",
    workers: options._Workers = None,
    scheduler: options._Scheduler = None,
    folds: options._Folds = None,
    protocol: Annotated[str, Option(help=_PROTOCOL_HELP)] = "default",
    direction: Annotated[str, Option(help=_DIRECTION_HELP)] = "ko-en",
    epochs: Annotated[
        int, Option(help="Passes over the corpus, for a neural translator.")
    ] = EPOCHS,
    transcribe: Annotated[bool, Option(help=options.TRANSCRIBE_HELP)] = False,
    lm_text: options._LmText = None,
    context: Context = None,  # type: ignore[assignment]  # typer gives it, by this exact type
    language: options._Language = "ko",
) -> None:
    """Train and score systems, from raw sentence pairs to BLEU."""
    from kmr.analysis._language import source_language
    from kmr.testbed.experiment.systems import chosen_systems, system_names, systems_of
    from kmr.testbed.experiment.training import _suited
    from kmr.testbed.models import directions
    from kmr.testbed.studies._more_english import english_files

    way = directions.direction(direction)
    typed = _typed_flags(context)
    usual = systems == ",".join(DEFAULT_SYSTEMS) and "systems" not in typed
    defaults = chosen_systems(way.default_systems, direction)
    asked = _suited(defaults, source_language(language)) if usual else options.comma_list(systems)
    names = system_names(asked + ["custom"] * (rules is not None), direction)
    seed_list = options.numbers(seeds, "--seeds")
    over_protocol = {"aligner": aligner, "realign": realign, "tune": tune or None}
    limits = options.numbers(distortion, "--distortion")
    if (its_own := kmr.Settings.of_protocol(protocol)).choose_limit:
        limits = tuple(dict.fromkeys([*its_own.distortions, *limits]))
    settings = kmr.Settings.of_protocol(
        protocol,
        **{name: value for name, value in over_protocol.items() if value not in ("", None)},
        heuristic=heuristic,
        alignments=tuple(alignments or ()),
        rules=None if rules is None else options.reorderer_in(rules),
        distortions=limits,
        decoder=decoder,
        score_on=score_on,
        direction=direction,
        epochs=epochs,
        transcribe=transcribe,
        lm_text=english_files(lm_text or (), encoding),
    )
    chosen = [systems_of(direction)[name] for name in names]
    _refuse_unused(typed, settings, chosen, corpus or ["phrasebook"])
    columns = korean_column, english_column, sheet
    reading = ReadOptions(format, encoding, *columns, target_language, language)
    with progress("Reading"):
        corpora = [kmr.load_corpus(each, reading) for each in corpus or ["phrasebook"]]
    for each in corpora:
        announce(each.report)
        if isinstance(settings.rules, kmr.PrecedenceReorderer):
            korean = kmr.Study(each, settings).packed("train").korean
            for warning in kmr.rule_warnings(settings.rules, korean):
                notice(f"kmr: warning: {rules}, {warning}")

    if workers is None:
        worth_it = max(len(each.train) for each in corpora) in _WORTH_PROCESSES
        # A network takes much memory, and only from here can it show its progress.
        worth_it &= not any(system.needs_torch(settings) for system in chosen)
        jobs = len(names) * len(seed_list) * len(corpora) * (folds or 1)
        workers = min(thread_count(), jobs) if worth_it else 1
    with executor_for(scheduler, workers) as executor:
        results = kmr.run(
            corpora, names, settings, seeds=seed_list, folds=folds, output=output, executor=executor
        )
    _print_results(results, way.metric)
    if results.gain.notna().any():
        notice(_gains_are_over(settings))
    notice(f"Wrote {output / 'results.csv'}")


def _typed_flags(context: Context | None) -> dict[str, Any]:
    """Return the options that the user typed, even if with their default values."""
    if context is None:
        return {}
    sources = {name: context.get_parameter_source(name) for name in context.params}
    return {n: context.params[n] for n, by in sources.items() if by and by.name == "COMMANDLINE"}


def _refuse_unused(
    typed: dict[str, Any], settings: "kmr.Settings", chosen: list["kmr.System"], corpora: list[str]
) -> None:
    """Refuse a flag that the other flags would leave with no effect."""
    from kmr.testbed.corpus.manifest import manifest
    from kmr.testbed.experiment.bitexts import reordered

    unused = {}
    if settings.tune and typed.get("tune") is False:
        raise KmrError("--protocol fair tunes every system, so it refuses --no-tune")
    if "scheduler" in typed:
        unused["workers"] = "the cluster of --scheduler has its own"
    if not any(system.needs_torch(settings) for system in chosen):
        unused["epochs"] = "no system of this run is neural"
    plain = all(s.bitext is reordered and not (s.backoff or s.translator) for s in chosen)
    if settings.alignments and plain and not (settings.realign or settings.pool):
        unused["aligner"] = "--alignments gives every link, unless you add --realign"
        if len(settings.alignments) == 1:
            unused["heuristic"] = "one file of --alignments has no two directions to join"
    if manifest()["corpora"].keys() >= set(corpora):
        reading = ["format", "korean_column", "english_column", "sheet"]
        reading += [] if settings.lm_text else ["encoding"]
        unused |= dict.fromkeys(reading, "a named corpus is read in its own way")
    for flag in sorted(typed.keys() & unused.keys()):
        raise KmrError(f"--{flag.replace('_', '-')} would have no effect: {unused[flag]}")


def _gains_are_over(settings: "kmr.Settings") -> str:
    if settings.choose_limit:
        return "Gains are over a tuned baseline, at the limit that is best for it."
    if settings.decoder == "neural":
        return "Gains are over a neural baseline that is trained in the same way."
    baseline = "a tuned baseline" if settings.tune else "an untuned baseline"
    return f"Gains are over {baseline} at the same limit; --protocol fair makes it the strongest."


def _print_results(results: "pd.DataFrame", metric: str = "bleu") -> None:
    varying = [column for column in ("corpus", "seed") if results[column].nunique() > 1]
    columns = [*varying, "system", "distortion", *_COLUMNS[metric]]
    gains = [column for column in columns if "gain" in column]
    table = results[columns].to_string(
        index=False,
        na_rep="",
        float_format="{:.2f}".format,
        formatters=dict.fromkeys(gains, "{:+.2f}".format) | {"p_value": "{:.3f}".format},
    )
    print(table)
    by_fold = results.set_index([*varying, "system", "distortion"]).filter(like="gain_fold_")
    if not by_fold.dropna().empty:
        print(by_fold.dropna().reset_index().to_string(index=False, float_format="{:+.2f}".format))
    for signature in results.bleu_signature.unique():
        print(f"BLEU {signature}")
    for signature in results.chrf_signature.unique() if metric == "chrf" else ():
        print(f"chrF {signature}")
    for note in filter(None, results.note.str.split("; ").explode().unique()):
        notice(f"kmr: warning: {note}")


def systems(direction: Annotated[str, Option(help=_DIRECTION_HELP)] = "ko-en") -> None:
    """List the systems that kmr run knows."""
    from kmr.testbed.experiment.systems import GROUPS, systems_of

    table = systems_of(direction)
    for name, system in table.items():
        print(f"{name:<20}{system.description}")
    for name, members in GROUPS.items():
        if table.keys() >= set(members):
            print(f"{name:<20}short for {','.join(members)}")


def cache(
    clear: Annotated[bool, Option("--clear", help="Delete every stage. Corpora stay.")] = False,
) -> None:
    """Show how much room the cache takes, stage by stage."""

    stages = kmr.Cache()
    sizes = stages.sizes()
    every = [size for entries in sizes.values() for size in entries]
    print(stages.folder)
    for stage, entries in (sizes | {"total": every}).items():
        print(f"{stage:<18}{len(entries):>7,} entries{sum(entries) / 1e6:>10,.1f} MB")
    if clear:
        stages.clear()
        notice(f"Cleared {sum(every) / 1e6:,.1f} MB")


def export(
    model: Annotated[Path, Argument(help="DIR/SYSTEM from a run.")],
    output: Annotated[Path, Option("-o", "--output", help="A new folder.")],
    distortion: Annotated[
        int | None, Option(help="The limit, and so the weights, to write; the chosen one, or 6.")
    ] = None,
) -> None:
    """Write a model's translator as Moses's tables, ARPA file and moses.ini."""
    from dataclasses import replace

    from kmr._support.files import replacing
    from kmr.testbed.translators.smt import Translator, write_moses

    if output.exists() and not (output.is_dir() and not any(output.iterdir())):
        raise KmrError("exists already, so it is left alone; choose another -o", output)
    trained = kmr.Model.load(model)
    distortion = trained._limit(distortion)
    translator = trained.translator_at(distortion)
    if not isinstance(translator, Translator):
        raise KmrError("is not phrase-based, so it has no tables for Moses", model)
    translator = replace(translator, distortion=distortion)
    with replacing(output.absolute()) as scratch:
        scratch.mkdir()
        write_moses(translator, scratch)
    notice(f"Wrote {output / 'moses.ini'}")
