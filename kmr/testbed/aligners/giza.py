"""GIZA++, the thesis's aligner, run as Moses's `train-model.perl` runs it by default."""

from collections.abc import Iterator

from kmr._support.files import write_lines
from kmr._support.moses_home import TRAIN_MODEL, moses_home, run_tool, workspace
from kmr._support.progress import progress
from kmr._support.threads import thread_count
from kmr.align.a3 import GIZA_MAX_LENGTH, GIZA_MAX_RATIO, read_records
from kmr.errors import KmrError
from kmr.sentence import Links

_TOOLS = ("tools/GIZA++", "tools/snt2cooc.out", "tools/mkcls")


def fits_giza(*lengths: int) -> bool:
    """Would GIZA++ take sentences of these lengths whole? It cuts others short."""
    return 0 < max(lengths) <= min(GIZA_MAX_LENGTH, GIZA_MAX_RATIO * min(lengths))


def align_with_giza(
    korean: list[str], english: list[str]
) -> tuple[Iterator[Links], Iterator[Links]]:
    """The links that the Korean chose and those that the English chose, for lines of tokens."""
    home = moses_home(TRAIN_MODEL, *_TOOLS)
    with workspace() as work, progress("Aligning with GIZA++"):
        write_lines(work / "corpus.ko", korean)
        write_lines(work / "corpus.en", english)
        options = ["-root-dir", ".", "-corpus", "corpus", "-f", "ko", "-e", "en", "-last-step", "2"]
        if thread_count() > 1:
            options.append("-parallel")
        run_tool([home / TRAIN_MODEL, *options, "-external-bin-dir", home / "tools"], work)
        files = [work / f"giza.{way}" / f"{way}.A3.final.gz" for way in ("ko-en", "en-ko")]
        # The script does not notice when the direction that it forked off fails.
        found = [read_records(file) if file.exists() else [] for file in files]
    if any(len(records) != len(korean) for records in found):
        raise KmrError("GIZA++ stopped before it had aligned every pair", home / _TOOLS[0])
    return (record.links for record in found[0]), (record.flipped().links for record in found[1])
