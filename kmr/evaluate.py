"""BLEU and chrF, with intervals and significance. The scores are sacrebleu's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sacrebleu.metrics import BLEU, CHRF

from kmr.analysis.english import detokenize
from kmr.errors import KmrError

RESAMPLES = 1000
SEED = 12345  # sacrebleu's own, so that its --paired-bs gives the same p-values
_ORDER = 4
_HAN = re.compile("[\u3400-\u9fff]")


@dataclass(frozen=True)
class Scorer:
    """Scores outputs against one set of raw references."""

    references: Sequence[str]

    def bleu(self, output: Sequence[str]) -> float:
        return _bleu(self.statistics(output).sum(axis=0))

    def statistics(self, output: Sequence[str]) -> NDArray[np.int64]:
        """For each sentence: its n-gram matches, its n-gram counts, and the two lengths."""
        metric = self._metric(effective_order=True)
        pairs = zip(self._checked(output), self.references, strict=True)
        scores = [metric.sentence_score(line, [reference]) for line, reference in pairs]
        return np.array([[*s.counts, *s.totals, s.sys_len, s.ref_len] for s in scores], np.int64)

    def compare(self, outputs: Mapping[str, Sequence[str]], baseline: str = "base") -> pd.DataFrame:
        """One row for each system: BLEU with its 95% interval, chrF, and the gain over `baseline`.

        Every system is scored on the same resamples of the sentences (Koehn 2004), so the gain's
        interval is much narrower than the two scores' intervals suggest.
        """
        statistics = {name: self.statistics(lines) for name, lines in outputs.items()}
        size = len(self.references)
        draws = np.random.default_rng(SEED).choice(size, size=(RESAMPLES, size))
        resampled = {
            name: np.array([_bleu(rows[draw].sum(axis=0)) for draw in draws])
            for name, rows in statistics.items()
        }
        bleu = {name: _bleu(rows.sum(axis=0)) for name, rows in statistics.items()}
        metric, chrf = self._metric(), CHRF(lowercase=True, references=[self.references])
        metric.num_refs = 1  # the signature needs it, and only corpus_score would set it
        rows = []
        for name, lines in outputs.items():
            low, high = np.percentile(resampled[name], [2.5, 97.5])
            row = {"system": name, "bleu": bleu[name]}
            row |= {"chrf": chrf.corpus_score(self._checked(lines), None).score}
            row |= {"ci_low": low, "ci_high": high}
            row |= dict.fromkeys(["p_value", "gain", "gain_low", "gain_high"], np.nan)
            if baseline in outputs and name != baseline:
                row |= _gain(bleu[name] - bleu[baseline], resampled[name] - resampled[baseline])
            row |= {"bleu_signature": str(metric.get_signature())}
            row |= {"chrf_signature": str(chrf.get_signature()), "note": _note(statistics[name])}
            rows.append(row)
        return pd.DataFrame(rows)

    def _metric(self, effective_order: bool = False) -> BLEU:
        sample = "".join(self.references[:100])  # Chinese has no spaces for 13a to split at
        tokenize = "zh" if 3 * len(_HAN.findall(sample)) > len(sample) else "13a"
        return BLEU(lowercase=True, tokenize=tokenize, effective_order=effective_order)

    def _checked(self, output: Sequence[str]) -> list[str]:
        if len(output) != len(self.references) or not output:
            raise KmrError(
                f"cannot score {len(output)} outputs against {len(self.references)} references"
            )
        # A space before the final mark gives away tokenised text, which would be scored too low.
        return [detokenize(s.split()) if s.endswith((" .", " ?", " !")) else s for s in output]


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
