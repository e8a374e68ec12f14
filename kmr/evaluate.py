"""BLEU and chrF, with intervals and significance. The scores are sacrebleu's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from sacrebleu.metrics import BLEU, CHRF

from kmr.analysis.english import detokenize
from kmr.errors import KmrError
from kmr.processes import in_batches, map_in_processes

if TYPE_CHECKING:
    import pandas as pd

RESAMPLES = 1000
SEED = 12345  # sacrebleu's own, so that its --paired-bs gives the same p-values
_ORDER, _BATCH = 4, 100
_chrf_metric = partial(CHRF, lowercase=True)
_HAN = re.compile("[\u3400-\u9fff]")


@dataclass(frozen=True)
class Scorer:
    """Scores outputs against one set of raw references."""

    references: Sequence[str]

    def bleu(self, output: Sequence[str]) -> float:
        return _bleu(self.statistics(output).sum(axis=0))

    def statistics(self, output: Sequence[str]) -> NDArray[np.int64]:
        """For each sentence: its n-gram matches, its n-gram counts, and the two lengths."""
        return _bleu_counts(self._tokenizer, self.references, [self._checked(output)])[0]

    def compare(
        self, outputs: Mapping[str, Sequence[str]], baseline: str = "base"
    ) -> "pd.DataFrame":
        """One row for each system: BLEU with its 95% interval, chrF, and the gain over `baseline`.

        Every system is scored on the same resamples of the sentences (Koehn 2004), so the gain's
        interval is much narrower than the two scores' intervals suggest.
        """
        import pandas as pd

        if not outputs:
            return pd.DataFrame()
        checked = list(map(self._checked, outputs.values()))
        batches = in_batches(self.references, *checked, size=_BATCH)
        counted = map_in_processes(partial(_count, self._tokenizer), batches)
        for_bleu, for_chrf = (np.concatenate(each, axis=1) for each in zip(*counted, strict=True))
        statistics = dict(zip(outputs, for_bleu, strict=True))
        resampled = dict(zip(outputs, _resampled(for_bleu), strict=True))
        bleu = {name: _bleu(rows.sum(axis=0)) for name, rows in statistics.items()}
        metric, chrf = _bleu_metric(self._tokenizer), _chrf_metric()
        metric.num_refs = chrf.num_refs = 1  # for the signatures; only corpus_score would set it
        rows = []
        for name, chrf_totals in zip(outputs, for_chrf.sum(axis=1).tolist(), strict=True):
            low, high = np.percentile(resampled[name], [2.5, 97.5])
            row = {"system": name, "bleu": bleu[name]}
            row |= {"chrf": chrf._compute_score_from_stats(chrf_totals).score}
            row |= {"ci_low": low, "ci_high": high}
            row |= dict.fromkeys(["p_value", "gain", "gain_low", "gain_high"], np.nan)
            if baseline in outputs and name != baseline:
                row |= _gain(bleu[name] - bleu[baseline], resampled[name] - resampled[baseline])
            row |= {"bleu_signature": str(metric.get_signature())}
            row |= {"chrf_signature": str(chrf.get_signature()), "note": _note(statistics[name])}
            rows.append(row)
        return pd.DataFrame(rows)

    @property
    def _tokenizer(self) -> str:
        sample = "".join(self.references[:100])  # Chinese has no spaces for 13a to split at
        return "zh" if 3 * len(_HAN.findall(sample)) > len(sample) else "13a"

    def _checked(self, output: Sequence[str]) -> list[str]:
        if len(output) != len(self.references) or not output:
            raise KmrError(
                f"cannot score {len(output)} outputs against {len(self.references)} references"
            )
        # A space before the final mark gives away tokenised text, which would be scored too low.
        return [detokenize(s.split()) if s.endswith((" .", " ?", " !")) else s for s in output]


def _bleu_metric(tokenizer: str, references: list[Sequence[str]] | None = None) -> BLEU:
    return BLEU(lowercase=True, force=True, tokenize=tokenizer, references=references)


def _count(tokenizer: str, batch: tuple[Sequence[str], ...]) -> list[NDArray[np.int64]]:
    """What BLEU counts and what chrF counts, each by [system, sentence]."""
    references, *outputs = batch
    for_chrf = _counts(_chrf_metric(references=[references]), outputs)
    return [_bleu_counts(tokenizer, references, outputs), for_chrf]


def _bleu_counts(
    tokenizer: str, references: Sequence[str], outputs: Sequence[Sequence[str]]
) -> NDArray[np.int64]:
    # sacrebleu puts the two lengths first, and `Scorer.statistics` puts them last.
    return np.roll(_counts(_bleu_metric(tokenizer, [references]), outputs), -2, axis=2)


def _counts(metric: BLEU | CHRF, outputs: Sequence[Sequence[str]]) -> NDArray[np.int64]:
    """sacrebleu gives these only through the private method that its own paired test uses."""
    return np.array([metric._extract_corpus_statistics(lines, None) for lines in outputs], np.int64)


def _resampled(statistics: NDArray[np.int64]) -> NDArray[np.float64]:
    """Each system's BLEU on each of the same resamples of the sentences."""
    chance, size = np.random.default_rng(SEED), statistics.shape[1]
    times_drawn = (np.bincount(chance.choice(size, size), minlength=size) for _ in range(RESAMPLES))
    by_sentence_last = np.ascontiguousarray(statistics.transpose(0, 2, 1))
    return np.array([list(map(_bleu, by_sentence_last @ times)) for times in times_drawn]).T


def _bleu(totals: NDArray[np.int64]) -> float:
    *ngrams, output_length, reference_length = totals.tolist()
    return BLEU.compute_bleu(
        ngrams[:_ORDER], ngrams[_ORDER:], output_length, reference_length, smooth_method="exp"
    ).score


def _gain(gain: float, resampled: NDArray[np.float64]) -> dict[str, float]:
    """The paired bootstrap: how often does chance alone give a difference this large?"""
    by_chance = np.abs(resampled) - np.abs(resampled).mean()
    # ">=" where sacrebleu has ">": two identical outputs must not differ significantly.
    p_value = (np.sum(by_chance >= abs(gain)) + 1) / (RESAMPLES + 1)
    low, high = np.percentile(resampled, [2.5, 97.5])
    return {"p_value": float(p_value), "gain": gain, "gain_low": low, "gain_high": high}


def _note(statistics: NDArray[np.int64]) -> str:
    totals = statistics.sum(axis=0)
    if totals[2 * _ORDER - 1] == 0:
        return "BLEU is 0 because no output is four words long; read chrF instead"
    return "" if totals[0] else "BLEU is 0 because no word matches the references"
