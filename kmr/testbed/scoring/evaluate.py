"""BLEU, chrF and RIBES, with intervals and significance. BLEU and chrF are sacrebleu's."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sacrebleu.metrics import BLEU, CHRF

from kmr._support.processes import in_batches, map_in_processes
from kmr.analysis.english import plain_text
from kmr.errors import KmrError
from kmr.testbed.scoring._ribes import ribes

if TYPE_CHECKING:
    import pandas as pd

RESAMPLES = 1000
SEED = 12345  # sacrebleu's own, so that its --paired-bs draws the same resamples
_ORDER, _BATCH, _RESAMPLES_AT_ONCE = 4, 100, 50
_WHOLE = 10**9  # RIBES is counted in whole parts of this, so that its sums are exact
_CHRF = CHRF(lowercase=True)
# 13a splits at spaces, which Chinese lacks and which Korean puts only between whole phrases.
_TOKENIZER_OF_SCRIPT = {"[\u3400-\u9fff]": "zh", "[가-힣]": "char"}

_Integers = NDArray[np.int64]
_Floats = NDArray[np.float64]
_Streams = Sequence[Sequence[str | None]]


@dataclass(frozen=True)
class Scorer:
    """Scores outputs against raw references. Both get the clean-up of `plain_text` first.

    Each stream of `more_references` is as long as `references`, with None where a sentence has no
    further reference. `tokenizer` is sacrebleu's name for one, such as `ko-mecab`; the default is
    `13a`, or `zh` for Chinese references and `char` for Korean ones.

    >>> round(Scorer(["She doesn’t eat rice."]).bleu(["she doesn 't eat rice ."]))
    100
    """

    references: Sequence[str]
    more_references: _Streams = ()
    tokenizer: str | None = None

    def bleu(self, output: Sequence[str]) -> float:
        """The BLEU of one output, from 0 to 100."""
        return _bleu(self.statistics(output).sum(axis=0))

    def statistics(self, output: Sequence[str]) -> NDArray[np.int64]:
        """For each sentence: its n-gram matches, its n-gram counts, and the two lengths."""
        metric = _bleu_metric(self._tokenizer, self._streams)
        return _bleu_counts(metric, [self._checked(output)])[0]

    def compare(
        self, outputs: Mapping[str, Sequence[str]], baseline: str = "base"
    ) -> "pd.DataFrame":
        """One row for each system: its scores and its gain over `baseline` (`Counts.compare`)."""
        import pandas as pd

        return self.count(outputs).compare(baseline) if outputs else pd.DataFrame()

    def count(self, outputs: Mapping[str, Sequence[str]]) -> "Counts":
        """Count each system's n-grams once, so that any subset of the sentences can be scored."""
        if not outputs:
            raise KmrError("there is no output to score")
        checked = list(map(self._checked, outputs.values()))
        batches = in_batches(*self._streams, *checked, size=_BATCH)
        bleu, chrf = _bleu_metric(self._tokenizer), CHRF(lowercase=True)
        counted = map_in_processes(partial(_count, self._tokenizer, len(self._streams)), batches)
        for_bleu, for_chrf, for_ribes = map(np.hstack, zip(*counted, strict=True))
        sizes = {len(row) - row.count(None) for row in zip(*self._streams, strict=True)}
        bleu.num_refs = chrf.num_refs = sizes.pop() if len(sizes) == 1 else -1  # signed as "var"
        signatures = str(bleu.get_signature()), str(chrf.get_signature())
        return Counts(tuple(outputs), for_bleu, for_chrf, self._cleaned, signatures, for_ribes)

    @cached_property
    def _streams(self) -> _Streams:
        for stream in self.more_references:
            if isinstance(stream, str) or len(stream) != len(self.references):
                raise KmrError(
                    f"each stream of more_references must be a list of {len(self.references)} "
                    "lines, like the references; put None where a sentence has no further one"
                )
        more = [
            [plain_text(line) if isinstance(line, str) else None for line in stream]
            for stream in self.more_references
        ]
        return [list(map(plain_text, self.references)), *more]

    @property
    def _cleaned(self) -> _Integers:
        """How many of each sentence's references the clean-up changed, spacing aside."""
        changed = [
            [
                new is not None and new.split() != str(old).split()
                for old, new in zip(*both, strict=True)
            ]
            for both in zip([self.references, *self.more_references], self._streams, strict=True)
        ]
        return np.sum(changed, axis=0)

    @property
    def _tokenizer(self) -> str:
        sample = "".join(self.references[:100])
        fitting = (
            name
            for script, name in _TOKENIZER_OF_SCRIPT.items()
            if 3 * len(re.findall(script, sample)) > len(sample)
        )
        return self.tokenizer or next(fitting, "13a")

    def _checked(self, output: Sequence[str]) -> list[str]:
        if len(output) != len(self.references) or not len(output):
            raise KmrError(
                f"cannot score {len(output)} outputs against {len(self.references)} references"
            )
        return list(map(plain_text, output))


@dataclass(frozen=True, eq=False, repr=False)
class Counts:
    """What the scores count in each sentence of each system, from `Scorer.count`."""

    systems: tuple[str, ...]
    for_bleu: _Integers  # by [system, sentence], as in `Scorer.statistics`
    for_chrf: _Integers  # by [system, sentence]: output, reference and shared n-grams of each order
    cleaned: _Integers  # by sentence: how many of its references the clean-up changed
    signatures: tuple[str, str]  # BLEU's and chrF's
    _for_ribes: _Integers | None = None  # by [system, sentence]: its RIBES, and the most possible

    def take(self, rows: ArrayLike) -> "Counts":
        """Some of the sentences, given by their numbers from 0 or by a mask: a fold, or a type."""
        if not np.size(rows) or not len(cleaned := self.cleaned[at := np.asarray(rows)]):
            raise KmrError("there is no sentence to score")
        for_bleu, for_chrf, for_ribes = (counts[:, at] for counts in self._by_score.values())
        return Counts(self.systems, for_bleu, for_chrf, cleaned, self.signatures, for_ribes)

    def bleu(self) -> dict[str, float]:
        """Each system's BLEU, with no resampling."""
        return dict(zip(self.systems, map(_bleu, self.for_bleu.sum(axis=1)), strict=True))

    def by_sentence(self, score: str = "bleu") -> "pd.DataFrame":
        """Score each sentence alone, by `bleu`, `chrf` or `ribes`. Each system has a column.

        Few sentences have a 4-gram right, so BLEU adds one to the counts of longer n-grams (Lin
        and Och 2004). Its mean is not the BLEU of the corpus.

        >>> counts = Scorer(["I go to school"]).count({"base": ["I school to go"]})
        >>> counts.by_sentence("ribes").base.tolist()
        [50.0]
        """
        import pandas as pd

        if score not in _SCORES:
            raise KmrError(f"there is no score {score!r}; choose from {', '.join(_SCORES)}")
        of_sentence = partial(_bleu, smoothing="add-k") if score == "bleu" else _SCORES[score]
        by_system = zip(self.systems, self._by_score[score], strict=True)
        return pd.DataFrame({name: list(map(of_sentence, rows)) for name, rows in by_system})

    def compare(self, baseline: str = "base") -> "pd.DataFrame":
        """One row for each system: BLEU, chrF and RIBES, and their gains over `baseline`.

        Intervals are 95%. Every system is scored on the same resamples of the sentences (Koehn
        2004), so a gain's interval is much narrower than the two scores' intervals suggest.
        """
        import pandas as pd

        bleu, chrf, order = (_scores(_SCORES[name], each) for name, each in self._by_score.items())
        rows = []
        for n, name in enumerate(self.systems):
            row = {"system": name, "bleu": bleu[n, 0], "chrf": chrf[n, 0]}
            row["ci_low"], row["ci_high"] = _interval(bleu[n, 1:])
            gain = chrf_gain = ribes_gain = np.full(1 + RESAMPLES, np.nan)
            if baseline in self.systems and name != baseline:
                base = self.systems.index(baseline)
                gain, chrf_gain, ribes_gain = (each[n] - each[base] for each in (bleu, chrf, order))
            row["p_value"] = _p_value(gain[1:])
            row |= _with_interval("gain", gain) | _with_interval("chrf_gain", chrf_gain)
            row |= {"ribes": order[n, 0]} | _with_interval("ribes_gain", ribes_gain)
            totals = self.for_bleu[n].sum(axis=0)
            row["chrf_precision"], row["chrf_recall"] = _chrf_parts(self.for_chrf[n].sum(axis=0))
            row["length_ratio"] = totals[-2] / max(totals[-1], 1)
            row["bleu_signature"], row["chrf_signature"] = self.signatures
            rows.append(row | {"note": _note(totals, self.cleaned.sum())})
        return pd.DataFrame(rows)

    @property
    def _by_score(self) -> dict[str, _Integers]:
        for_ribes = self._for_ribes
        if for_ribes is None:  # counts that a program put together itself
            for_ribes = np.zeros_like(self.for_bleu[:, :, :2])
        return {"bleu": self.for_bleu, "chrf": self.for_chrf, "ribes": for_ribes}


def _bleu_metric(tokenizer: str, references: Any = None) -> BLEU:
    if tokenizer not in BLEU.TOKENIZERS:
        choices = ", ".join(BLEU.TOKENIZERS)
        raise KmrError(f"sacrebleu has no tokeniser {tokenizer!r}; choose from {choices}")
    try:
        return BLEU(lowercase=True, force=True, tokenize=tokenizer, references=references)
    except (ImportError, RuntimeError) as error:  # its message names the package to install
        raise KmrError(f"the tokeniser {tokenizer}: {' '.join(str(error).split())}") from None


def _count(tokenizer: str, streams: int, batch: tuple[Sequence[str], ...]) -> list[_Integers]:
    """What BLEU, chrF and RIBES count, each by [system, sentence]."""
    references, outputs = batch[:streams], batch[streams:]
    bleu, chrf = _bleu_metric(tokenizer, references), CHRF(lowercase=True, references=references)
    for_bleu = _bleu_counts(bleu, outputs)
    return [for_bleu, _counts(chrf, outputs), _ribes_counts(bleu, references, outputs)]


def _bleu_counts(metric: BLEU, outputs: Sequence[Sequence[str]]) -> _Integers:
    # sacrebleu puts the two lengths first, and `Scorer.statistics` puts them last.
    return np.roll(_counts(metric, outputs), -2, axis=2)


def _ribes_counts(bleu: BLEU, references: _Streams, outputs: Sequence[Sequence[str]]) -> _Integers:
    """Score each sentence against the reference that suits it best, on BLEU's tokens."""
    by_sentence = []
    for wanted, *lines in zip(zip(*references, strict=True), *outputs, strict=True):
        targets = [bleu._preprocess_segment(line).split() for line in wanted if line is not None]
        distinct = {}
        for line in set(lines):
            tokens = bleu._preprocess_segment(line).split()  # the tokeniser remembers the line
            distinct[line] = round(_WHOLE * max(ribes(tokens, target) for target in targets))
        by_sentence.append([(distinct[line], _WHOLE) for line in lines])
    return np.array(by_sentence, np.int64).swapaxes(0, 1)


def _counts(metric: BLEU | CHRF, outputs: Sequence[Sequence[str]]) -> _Integers:
    """sacrebleu gives these only through the private methods that its own paired test uses."""
    by_sentence = []
    for reference, *lines in zip(metric._ref_cache, *outputs, strict=True):
        distinct = {  # systems often agree, and then one count serves them all
            line: metric._compute_segment_statistics(metric._preprocess_segment(line), reference)
            for line in set(lines)
        }
        by_sentence.append([distinct[line] for line in lines])
    return np.array(by_sentence, np.int64).swapaxes(0, 1)


def _scores(score: Callable[[_Integers], float], counts: _Integers) -> _Floats:
    """Each system's score on the test set, and then on each of the same resamples of it."""
    systems, size, _ = counts.shape
    chance, totals = np.random.default_rng(SEED), [counts.sum(axis=1)]
    # Products of floats are many times as fast, and as exact for whole numbers of this size.
    by_sentence = counts.swapaxes(0, 1).astype(float, order="C").reshape(size, -1)
    for start in range(0, RESAMPLES, _RESAMPLES_AT_ONCE):
        drawn = chance.choice(size, (min(_RESAMPLES_AT_ONCE, RESAMPLES - start), size))
        times = np.array([np.bincount(each, minlength=size) for each in drawn], float)
        totals.extend((times @ by_sentence).astype(np.int64).reshape(len(drawn), systems, -1))
    return np.array([list(map(score, each)) for each in totals]).T


def _bleu(totals: _Integers, smoothing: str = "exp") -> float:
    *ngrams, output_length, reference_length = totals.tolist()
    return BLEU.compute_bleu(
        ngrams[:_ORDER], ngrams[_ORDER:], output_length, reference_length, smooth_method=smoothing
    ).score


def _chrf(totals: _Integers) -> float:
    return _CHRF._compute_f_score(totals.tolist())


def _ribes(totals: _Integers) -> float:
    earned, possible = totals.tolist()
    return 100 * earned / possible if possible else np.nan


_SCORES: dict[str, Callable[[_Integers], float]] = {"bleu": _bleu, "chrf": _chrf, "ribes": _ribes}


def _chrf_parts(totals: _Integers) -> tuple[float, float]:
    """The precision and the recall of character n-grams. chrF weighs recall four times as much."""
    orders = totals.reshape(-1, 3)
    output, reference, shared = orders[orders[:, :2].all(axis=1)].T
    if not len(shared):
        return 0.0, 0.0
    return 100 * np.mean(shared / output), 100 * np.mean(shared / reference)


def _interval(resampled: _Floats) -> _Floats:
    return np.percentile(resampled, [2.5, 97.5])


def _with_interval(column: str, values: _Floats) -> dict[str, float]:
    low, high = _interval(values[1:])
    return {column: values[0], f"{column}_low": low, f"{column}_high": high}


def _p_value(gains: _Floats) -> float:
    """Two-sided: twice the share of resampled gains on the far side of zero, or at zero.

    The share is interpolated as a percentile is, and rounded down, so that p < 0.05 exactly when
    the interval excludes zero, in a table of four decimals too.
    """
    if np.isnan(gains).any():
        return np.nan
    shares = np.linspace(0, 1, len(gains))
    tail = min(np.interp(0, np.sort(side), shares) for side in (gains, -gains))
    return float(np.clip(np.floor(2e4 * tail) / 1e4, 1 / len(gains), 1))


def _note(totals: _Integers, cleaned: int) -> str:
    notes = []
    if totals[2 * _ORDER - 1] == 0:
        notes.append("BLEU is 0 because no output is four words long, so read chrF instead")
    elif not totals[0]:
        notes.append("BLEU is 0 because no word matches the references")
    if cleaned:
        notes.append(
            f"{cleaned:,} of the references had curly quotes, escapes or tokenisation undone "
            "before scoring, as training text has"
        )
    return "; ".join(notes)
