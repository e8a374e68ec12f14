"""Show what changed between two systems of a run, in a notebook or as a page."""

from os import PathLike
from os.path import abspath
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, StrictUndefined

from kmr._support.files import write_lines
from kmr.display import palette
from kmr.display.tables import _inert
from kmr.errors import KmrError
from kmr.sentence import Morpheme
from kmr.testbed.runs._stored_translations import StoredRun
from kmr.testbed.runs.comparison import _scorer
from kmr.testbed.scoring._diff import by_length, ngrams_right
from kmr.testbed.words.glosses import CREDIT, gloss

_OPENING = '<!doctype html>\n<html lang="en"><meta name="generator" content="kmr diff">'


class Diff:
    """Compare `system` with `baseline` by sentence, by n-gram and by length.

    `run` is the folder of a run, or rows from `kmr.translations`. The defaults are the widest
    `distortion` limit that both systems have, and the first `seed`. `corpus` chooses among several,
    or supplies the sentences of a folder that lacks them. `top` sentences are shown each way.
    The figures are in the tables `scores`, `sentences`, `ngrams` and `lengths`.
    """

    def __init__(
        self,
        run: str | PathLike[str] | pd.DataFrame,
        baseline: str,
        system: str,
        *,
        distortion: int | None = None,
        seed: int | None = None,
        corpus: Any = None,
        top: int = 5,
    ) -> None:
        if isinstance(run, pd.DataFrame):
            if not {"corpus", "seed", "system", "distortion", "line", "translation"} <= {*run}:
                raise KmrError("Diff takes a run's folder, or rows from kmr.translations")
            rows = run if corpus is None else _only(run, "corpus", _name_of(corpus))
            old, new = _chosen(rows, baseline, system, distortion, seed, corpus)
        else:
            stored = StoredRun(Path(run))
            both = _chosen(stored.results, baseline, system, distortion, seed, corpus)
            old, new = (stored.translations(rows.iloc[0], corpus) for rows in both)
        source, metric = ("korean", "bleu") if "korean" in old else ("english", "chrf")
        scorer, outputs = _scorer(old, new), [list(old.translation), list(new.translation)]
        counts = scorer.count(dict(zip((baseline, system), outputs, strict=True)))
        each = counts.by_sentence(metric)
        self.scores, self.ngrams = counts.compare(baseline), ngrams_right(scorer, *outputs)
        self.lengths = by_length(counts, [len(line.split()) for line in old[source]])
        self.sentences = old[["line", source, "reference"]].assign(
            before=outputs[0], after=outputs[1], gain=each[system] - each[baseline]
        )
        self._shown = {"old": old, "new": new, "each": each, "top": max(top, 0)}
        self._shown |= {"source": source, "metric": metric, "baseline": baseline, "system": system}

    def save(self, path: str | PathLike[str]) -> None:
        """Write one HTML file that needs no other. Only such a page is ever replaced."""
        from kmr.display.notebooks.page import _font_face  # slow to import

        path = Path(path)
        if path.exists() and not (
            path.is_file() and path.read_bytes().startswith(_OPENING.encode())
        ):
            raise KmrError("is not a page of kmr diff, so it is left alone; choose another", path)
        page = self._html(whole_page=True)
        write_lines(path, [_OPENING, page, f"<style>{_font_face(page)}</style>"])

    def __repr__(self) -> str:
        old, new = self.scores.itertuples()
        interval = f"95% interval {new.gain_low:+.2f} to {new.gain_high:+.2f}"
        return f"{new.system} over {old.system}: {new.gain:+.2f} BLEU ({interval})"

    def _repr_html_(self) -> str:
        return self._html(whole_page=False)

    def _html(self, whole_page: bool) -> str:
        jinja = Environment(finalize=_inert, undefined=StrictUndefined)  # which escapes every value
        jinja.globals |= {
            "gloss": gloss,
            "Morpheme": Morpheme,
            "credit": CREDIT,
            "palette": palette,
        }
        page = jinja.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
        return page.render(self._shown, diff=self, whole_page=whole_page)


def _chosen(
    rows: pd.DataFrame, baseline: str, system: str, limit: int | None, seed: int | None, corpus: Any
) -> list[pd.DataFrame]:
    """Return each system's rows, of one corpus, one seed and one limit."""
    if baseline == system:
        raise KmrError(f"give two different systems, not {system} twice")
    if rows.corpus.nunique() > 1:
        if corpus is None:
            raise KmrError(f"choose one of {', '.join(rows.corpus.unique())} with --corpus")
        rows = _only(rows, "corpus", _name_of(corpus))
    both = [_only(rows, "system", name) for name in (baseline, system)]
    both = [_only(its, "seed", both[0].seed.iloc[0] if seed is None else seed) for its in both]
    if "limit_chosen" in rows and rows.limit_chosen.all():
        if limit is not None:
            raise KmrError("each system of a fair run has its own limit; leave out --distortion")
    else:
        shared = set(both[0].distortion) & set(both[1].distortion) or {both[0].distortion.max()}
        widest = min(shared) if min(shared) < 0 else max(shared)  # a negative limit is none
        both = [_only(its, "distortion", widest if limit is None else limit) for its in both]
    return [its.reset_index(drop=True) for its in both]


def _name_of(corpus: Any) -> str:
    return getattr(corpus, "name", None) or Path(abspath(corpus)).name


def _only(rows: pd.DataFrame, column: str, value: object) -> pd.DataFrame:
    if not (found := rows[column] == value).any():
        choices = ", ".join(map(str, rows[column].unique()))
        raise KmrError(f"the run has no {column} {value}; choose from {choices}")
    return rows[found]
