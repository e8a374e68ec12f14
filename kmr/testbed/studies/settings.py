"""Hold the choices that every system of a run shares."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

from kmr._support._defaults import EPOCHS
from kmr.align.symmetrize import DEFAULT_HEURISTIC, check_heuristic
from kmr.errors import KmrError
from kmr.rules.rule import Rule
from kmr.testbed.aligners.aligner import Aligner, check_aligner
from kmr.testbed.models.directions import DIRECTIONS, KO_EN, check_transcribes
from kmr.testbed.studies._more_english import english_files

if TYPE_CHECKING:
    from kmr.testbed.reorderers.precedence.rule import PrecedenceRule
    from kmr.testbed.reorderers.rule_files import AnyRuleReorderer

DECODERS = ("builtin", "moses", "neural")
HELD_OUT = ("test", "tune")
_NO_LANGUAGE_MODEL = "--lm-text feeds a language model, and a neural translator has none"
_THESIS_STEPS = ("realign", "surface_forms", "tagged_english", "as_printed", "monotonicity")
PROTOCOLS: dict[str, dict[str, Any]] = {
    "default": {},
    "thesis": {"aligner": "ibm4", **dict.fromkeys(_THESIS_STEPS, True)},
    "fair": {"pool": 3, "tune": True, "distortions": (0, 6, 12, 20), "choose_limit": True},
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How to train and what to score. The defaults are those of `kmr run`.

    - `aligner`, `heuristic`: as for `align` and `symmetrize`.
    - `seed`: for the aligner's samples, the learners and tuning.
    - `realign`: align again after reordering, rather than carry the links along.
    - `alignments`: links that you have already, as one or two Pharaoh files or two A3 files.
    - `rules`: those of the system `custom`, in either notation, or a reorderer that has them.
    - `distortions`: the limits on the decoder's own reordering; each gets its own scores.
    - `tune`: fit the weights on the tuning set, rather than keep Moses's defaults.
    - `decoder`: builtin or moses, which are phrase-based; or neural.
    - `epochs`: how many times a neural translator reads the training pairs.
    - `transcribe`: carry numbers over whole, and romanise the Korean that stays untranslated.
    - `score_on`: test to report; tune to choose between ideas.
    - `lm_text`: files of more English for the language model, with a sentence on each line.
    - `direction`: ko-en, or en-ko to translate English into Korean.

    Four more choose the thesis's way at one step each. `of_protocol("thesis")` sets them all.

    - `surface_forms`: the translator sees 을 and 를 as two words.
    - `tagged_english`: the aligner sees Penn tags on the English.
    - `as_printed`: rules are learned by Table 5, and carried out by Table 19, to the letter.
    - `monotonicity`: at limit 0, the reordering model knows only monotone and non-monotone.

    Two more make every system as strong as we can. `of_protocol("fair")` sets them, and `tune`.

    - `pool`: every system cuts its phrases from this many alignments; 0 leaves it to the system.
    - `choose_limit`: each system gets only the one of `distortions` that does best for it on the
      tuning set, and its gain is over `base` at base's own.
    """

    aligner: str | Aligner = "eflomal"
    heuristic: str = DEFAULT_HEURISTIC
    seed: int = 1
    realign: bool = False
    alignments: tuple[str, ...] = ()
    rules: "Sequence[Rule] | Sequence[PrecedenceRule] | AnyRuleReorderer | None" = None
    distortions: tuple[int, ...] = (0, 6)
    tune: bool = False
    decoder: str = "builtin"
    score_on: str = "test"
    surface_forms: bool = False
    tagged_english: bool = False
    as_printed: bool = False
    monotonicity: bool = False
    direction: str = KO_EN
    epochs: int = EPOCHS
    transcribe: bool = False
    pool: int = 0
    choose_limit: bool = False
    lm_text: Sequence[str | os.PathLike[str]] = ()

    @classmethod
    def of_protocol(cls, protocol: str, **changes: Any) -> "Settings":
        """Return the settings of the protocol `default`, `thesis` or `fair`, with `changes`."""
        _check_choice("protocol", protocol, tuple(PROTOCOLS))
        return cls(**PROTOCOLS[protocol] | changes)

    def __post_init__(self) -> None:
        check_heuristic(self.heuristic)
        check_aligner(self.aligner)
        _check_choice("direction", self.direction, tuple(DIRECTIONS))
        _check_choice("decoder", self.decoder, DECODERS)
        _check_choice("part to score on", self.score_on, HELD_OUT)
        if isinstance(self.rules, str | os.PathLike):
            raise KmrError("Settings takes the rules themselves: rules=kmr.read_reorderer(path)")
        if not self.distortions:
            raise KmrError("give at least one distortion limit, such as 0,6")
        if self.seed < 0:
            raise KmrError(f"a seed is a whole number from 0 up, not {self.seed}")
        if not isinstance(self.epochs, Integral) or self.epochs < 1:
            raise KmrError(f"epochs is a whole number from 1 up, not {self.epochs!r}")
        if not isinstance(self.pool, Integral) or self.pool < 0:
            raise KmrError(f"pool is a whole number of alignments, not {self.pool!r}")
        if self.transcribe:
            check_transcribes(self.direction)
        object.__setattr__(self, "lm_text", english_files(self.lm_text))
        if self.lm_text and self.direction != KO_EN:
            raise KmrError(f"--lm-text is more English to write from, and this is {self.direction}")
        if self.lm_text and self.decoder == "neural":
            raise KmrError(_NO_LANGUAGE_MODEL)

    @property
    def _parts_needed(self) -> list[str]:
        """The parts of the corpus that a system reads."""
        tuning = ["tune"] if self.tune or self.choose_limit else []
        return list(dict.fromkeys(["train", *tuning, self.score_on]))

    @property
    def rule_list(self) -> "Sequence[Rule] | Sequence[PrecedenceRule] | None":
        """The `rules` themselves, whether or not they came in a reorderer."""
        given: Any = self.rules
        return getattr(given, "rules", given)


def _check_choice(name: str, value: Any, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise KmrError(f"there is no {name} {value!r}; choose from {', '.join(choices)}")
