"""The choices that every system of a run shares."""

from dataclasses import dataclass

from kmr.align.aligner import ALIGNERS
from kmr.align.symmetrize import DEFAULT_HEURISTIC, check_heuristic
from kmr.errors import KmrError
from kmr.rules.rule import Rule

DECODERS = ("builtin", "moses")
HELD_OUT = ("test", "tune")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to train and what to score. The defaults are those of `kmr run`."""

    aligner: str = "eflomal"
    heuristic: str = DEFAULT_HEURISTIC
    seed: int = 1
    realign: bool = False  # align again after reordering, rather than carry the links along
    alignments: tuple[str, ...] = ()  # the user's own: one Pharaoh file, or two A3 files
    rules: tuple[Rule, ...] | None = None  # for the system `custom`
    distortions: tuple[int, ...] = (0, 6)
    tune: bool = False
    decoder: str = "builtin"
    score_on: str = "test"

    def __post_init__(self) -> None:
        check_heuristic(self.heuristic)
        for name, value, choices in (
            ("aligner", self.aligner, ALIGNERS),
            ("decoder", self.decoder, DECODERS),
            ("part to score on", self.score_on, HELD_OUT),
        ):
            if value not in choices:
                raise KmrError(f"there is no {name} {value!r}; choose from {', '.join(choices)}")
        if not self.distortions:
            raise KmrError("give at least one distortion limit, such as 0,6")
        if self.seed < 0:
            raise KmrError(f"a seed is a whole number from 0 up, not {self.seed}")
