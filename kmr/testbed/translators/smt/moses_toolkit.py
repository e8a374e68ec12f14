"""Training and decoding with the real Moses toolkit, to confirm what the built-in one finds."""

import gzip
import shutil
from collections.abc import Sequence
from pathlib import Path

from kmr._support.files import replacing, write_lines
from kmr._support.moses_home import TRAIN_MODEL, moses_home, run_tool, workspace
from kmr._support.progress import progress
from kmr._support.text import stream_lines
from kmr._support.threads import thread_count
from kmr.errors import KmrError
from kmr.sentence import Links
from kmr.testbed.translators.smt.moses_text import escape_tokens, split_fields, unescape
from kmr.testbed.translators.smt.phrase_table import orientation_columns

_TRAINERS = ("lmplz", "extract", "score", "consolidate", "lexical-reordering-score")
_LM = "lm.arpa.gz"
_LM_ORDER = 4


def train_with_moses(
    source: Sequence[Sequence[str]],
    target: Sequence[Sequence[str]],
    links: Sequence[Links],
    folder: str | Path,
    orientation: str = "msd",
    lm_text: Sequence[Sequence[str]] | None = None,
) -> Path:
    """Train Moses's default model from our links, and return its `moses.ini` in `folder`.

    That file names its tables by relative paths, so the folder can be moved.
    `orientation` is as in `train_phrase_table`. The language model learns from `lm_text`, or
    else from `target`.
    """
    orientation_columns(orientation)  # refuses an unknown name
    reordering = f"{orientation}-bidirectional-fe"
    tables = "phrase-table.gz", f"reordering-table.wbe-{reordering}.gz"
    home = moses_home(TRAIN_MODEL, *(f"bin/{name}" for name in _TRAINERS))
    _check_corpus(source, target, links)
    linked = [pair for pair, its_links in enumerate(links) if its_links]  # the rest give no phrases
    with workspace() as work, progress("Training with Moses"):
        model = work / "model"
        write_lines(work / "corpus.f", (_line(source[pair]) for pair in linked))
        write_lines(work / "corpus.e", (_line(target[pair]) for pair in linked))
        write_lines(
            model / "aligned.given",
            (" ".join(f"{f}-{e}" for f, e in links[pair]) for pair in linked),
        )
        # The fallback applies only where a tiny corpus leaves the discounts undefined.
        lmplz = ["-o", str(_LM_ORDER), "-S", "512M", "-T", "./", "--discount_fallback"]
        arpa = run_tool([home / "bin/lmplz", *lmplz], work, _text(lm_text or target))
        (model / _LM).write_bytes(gzip.compress(arpa.encode(), compresslevel=1, mtime=0))
        options = {
            "-root-dir": work,
            "-corpus": "corpus",
            "-f": "f",
            "-e": "e",
            "-first-step": 4,
            "-alignment": "given",
            "-reordering": reordering,
            "-lm": f"0:{_LM_ORDER}:{model / _LM}:8",
            "-cores": thread_count(),
        }
        run_tool([home / TRAIN_MODEL, *(str(x) for pair in options.items() for x in pair)], work)
        for name in (*tables, "moses.ini"):
            # The script does not notice a program that crashes, and leaves an empty table.
            if not (model / name).is_file() or not any(stream_lines(model / name)):
                raise KmrError(f"finished without writing {name}", home / TRAIN_MODEL)
        for name in (*tables, _LM):
            with replacing(Path(folder, name)) as scratch:
                shutil.move(model / name, scratch)
        settings = (model / "moses.ini").read_text("utf-8").replace(f"{model}/", "")
    ini = Path(folder, "moses.ini")
    write_lines(ini, settings.splitlines())  # last, so that its presence means a whole model
    return ini


def decode_with_moses(
    ini: str | Path, sentences: Sequence[Sequence[str]], distortion: int, stack: int | None = None
) -> list[list[str]]:
    """Translate with the `moses` program. Without `stack`, it keeps its default of 200."""
    home, ini = moses_home("bin/moses"), Path(ini).absolute()
    if not ini.is_file():
        raise KmrError("no such file", ini)
    if not sentences:
        return []
    options = ["-v", "0", "-threads", str(thread_count()), "-distortion-limit", str(distortion)]
    if stack is not None:
        options += ["-stack", str(stack)]
    with progress("Translating with Moses"):
        # Moses reads relative paths from its working directory, not from the file's.
        options += ["-f", f"./{ini.name}"]
        output = run_tool([home / "bin/moses", *options], ini.parent, _text(sentences))
    lines = output.split("\n")[:-1]
    if len(lines) != len(sentences):
        raise KmrError(f"Moses gave {len(lines)} translations for {len(sentences)} sentences", ini)
    return [split_fields(unescape(line)) for line in lines]


def _check_corpus(
    source: Sequence[Sequence[str]], target: Sequence[Sequence[str]], links: Sequence[Links]
) -> None:
    """Moses skips a faulty pair with no more than a line in its log, so look before it does."""
    if not len(source) == len(target) == len(links):
        raise KmrError(
            f"{len(source)} source sentences, {len(target)} target sentences "
            f"and {len(links)} alignments do not make a corpus"
        )
    for number, (foreign, english, its_links) in enumerate(zip(source, target, links, strict=True)):
        if not all(0 <= f < len(foreign) and 0 <= e < len(english) for f, e in its_links):
            raise KmrError(f"pair {number + 1} has a link past the end of a sentence")
    if not any(links):
        raise KmrError("no sentence pair has a link, so there are no phrases to learn")


def _line(tokens: Sequence[str]) -> str:
    return " ".join(escape_tokens(tokens))


def _text(sentences: Sequence[Sequence[str]]) -> str:
    return "".join(f"{_line(tokens)}\n" for tokens in sentences)
