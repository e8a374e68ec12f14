"""A corpus, the rules that a student has written so far, and the questions to ask of the two."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from kmr.analysis.cleanup import clean_up
from kmr.analysis.korean import morphemes_of
from kmr.errors import KmrError
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reordering
from kmr.rules._reading import rule_lines
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.corpus import Corpus
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.reorderers.rule_files import AnyRuleReorderer, Usage, rule_usage
from kmr.testbed.studies.study import Study
from kmr.testbed.words.glosses import gloss, guesses, use_guesses
from kmr.testbed.words.romanize import romanize
from kmr.testbed.workbench import attempts, draft
from kmr.testbed.workbench.constructions import (
    GapConstructions,
    MorphemeConstructions,
    Trial,
    ranked,
)
from kmr.testbed.workbench.order_score import OrderScorer
from kmr.testbed.workbench.search import Index

# They move nothing, but without them any first swap would carry the full stop away.
START = "_ punctuation keep 10  # given: marks stay put\npunctuation _ keep 10  # given: likewise"
# On the phrasebook, the ranking leads a student to such rules. On everyday, every large swap
# loses without them, so that the ranking would find nothing.
FENCES = """topic|JX _ keep 8  # given: the topic stays in front
subject-particle _ keep 8  # given: so does the subject
_ final-ending keep 8  # given: this ending stays last"""
_NO_RULES, _STARTER = "no rules", "the starter rules"
_SHORT = 8  # morphemes; an example of this length can be taken in at a glance


class _State(NamedTuple):
    text: str
    reorderer: AnyRuleReorderer
    orders: list[tuple[int, ...]]
    points: np.ndarray


class Bench:
    """A place to write rules by hand, in either notation. Its answers are DataFrames.

    Args:
        rules: Their text, a rule file, or the name `starter` or `thesis`. By default, a few rules
            that move nothing, but will keep your swaps within bounds.
        corpus: A name such as `everyday`, whatever else `load_corpus` takes, or a `Study`.
        distortion: The distortion limit at which `bleu` translates.

    Sentences are the corpus's training pairs, numbered from 0. From here on, a morpheme with no
    gloss is shown with a guess from this corpus's links.

    >>> bench = Bench()
    >>> bench.add("object-particle _ swap 7")
    >>> bench.score > bench.previous_score
    True
    """

    def __init__(
        self,
        rules: str | Path | None = None,
        corpus: "str | Path | pd.DataFrame | Corpus | Study" = "phrasebook",
        distortion: int = 6,
    ) -> None:
        if rules is None:
            name = (
                corpus.corpus.name if isinstance(corpus, Study) else getattr(corpus, "name", corpus)
            )
            rules = START if str(name) == "phrasebook" else f"{FENCES}\n{START}"
        file = draft.file_named(rules)
        typed = "\n".join(rule_lines(file)) if file else str(rules)
        # Before the corpus is aligned, which can take minutes.
        reorderer = draft._read(typed, file or "Your rules", precedence_if_unsure=True)
        text = draft._tidy(typed)
        if not isinstance(corpus, Study):
            corpus = Study.of(corpus)
        self.study, self._train = corpus, corpus.packed("train")
        use_guesses(guesses(self._train.korean, self._train.target, corpus.packed_links))
        self._score = OrderScorer.for_study(corpus)
        self._gaps, self._morphemes = (
            GapConstructions(self._score),
            MorphemeConstructions(self._score),
        )
        self._examiner = attempts.Examiner(corpus, distortion)
        self._none = self._state("", RuleReorderer([]))
        self._states = [self._state(text, reorderer)]
        self._trials: dict[str, Trial] | None = None
        self._attempts: dict[tuple[object, ...], dict[str, object]] = {}
        self._outputs: dict[str, pd.DataFrame] = {}  # the translations of each attempt and rival
        self._saved = {text, typed.strip("\n")}

    # The rules

    @property
    def rules(self) -> str:
        """Their text. `edit`, `add` and `undo` change it."""
        return self._states[-1].text

    @property
    def reorderer(self) -> AnyRuleReorderer:
        """The rules, as `kmr.run` takes them."""
        return self._states[-1].reorderer

    def edit(self, rules: str) -> None:
        """Replace all the rules. If these have a mistake, the old ones stay."""
        if (text := draft._tidy(rules)) != self.rules:
            reorderer = draft._read(rules, "Your rules", self._finder is self._gaps)
            self._states.append(self._state(text, reorderer))
            self._edited()

    def add(self, rules: str) -> None:
        """Write more rules below the others. A line that is there already moves down."""
        new = draft._tidy(rules).splitlines()
        old = [line for line in self.rules.splitlines() if not line or line not in new]
        self.edit("\n".join(old + new))

    def undo(self) -> None:
        """Go back to the rules before the last edit."""
        if len(self._states) > 1:
            self._states.pop()
            self._edited()

    def save(self, path: str | Path = "my.rules") -> Path:
        """Write the rules, and say where: to my-2.rules if my.rules holds other work."""
        text = draft.with_format_line(self.rules, self.reorderer).strip("\n")
        written = draft.save_beside_other_work(text, Path(path).expanduser(), self._saved)
        self._saved.add(text)
        return written

    # What they do to word order

    @property
    def score(self) -> float:
        """The order score, from 0 to 100: see `kmr.testbed.workbench.order_score`."""
        return self._score.scaled(self._states[-1].points.sum())

    @property
    def previous_score(self) -> float:
        """The order score before the last edit."""
        return self._score.scaled(self._previous.points.sum())

    @property
    def korean_score(self) -> float:
        """The order score with no rules at all."""
        return self._score.scaled(self._none.points.sum())

    @property
    def scope(self) -> str:
        """The sentences on which order is measured and rules are counted, in words."""
        used, every = len(self._score.rows), len(self._train.pairs)
        sample = f"a random sample (seed {self.study.settings.seed}) of {used:,} of "
        whole = f"the {every:,} training pairs of the {self.study.corpus.name} corpus"
        return sample + whole if used < every else whole

    def firing(self) -> pd.DataFrame:
        """Count the places that each rule `fits` and `decides`, and note what overrides it."""
        usage = rule_usage(self.reorderer, self._score.korean)
        lines = self.rules.splitlines()
        rows = [
            (each.line, _as_typed(lines, each), each.fits, each.decides, _note(each))
            for each in usage
        ]
        return self._frame(rows, "line", "rule", "fits", "decides", "note")

    def changes(self, count: int | None = 3) -> pd.DataFrame:
        """The sentences that the last edit made most better, then most worse; with None, all.

        `change` is in the sentence's own order score. The two orders are shown by their glosses.
        """
        now, before = self._states[-1], self._previous
        change = 100 * (now.points - before.points) / self._score.possible
        rows = []
        for effect, sign in (("better", 1), ("worse", -1)):
            for n in np.argsort(-sign * change, kind="stable")[: (sign * change > 0).sum()][:count]:
                sentence, number = self._score.korean[n], self._score.rows[n]
                old, new = (_glosses(sentence[at] for at in s.orders[n]) for s in (before, now))
                rows.append((number, effect, change[n], old, new, self.english(number)))
        return self._frame(rows, "sentence", "effect", "change", "before", "after", "english")

    def constructions(self, count: int = 8, hints: bool = False) -> pd.DataFrame:
        """What is most out of order under the present rules. Each name can start a rule.

        One more rule on a `construction`, which is in so many `sentences`, can make so many of them
        `better`, and make the order score `rise`. With `hints`, that rule is given too.
        """
        if self._trials is None:
            self._trials = {trial.name: trial for trial in self._tried()}
        rows = []
        for trial in ranked(self._trials.values(), count):
            gains, first = trial.gains.values(), self._clearest(trial)[0]
            example = self._marked(first, trial.places[first][0], briefly=True)
            counts = len(gains), sum(gain > 0 for gain in gains), self._score.scaled(sum(gains))
            meaning, hint = self._finder.meaning(trial.name), self.hint(trial.name)
            rows.append((trial.name, meaning, example, *counts, hint))
        columns = "construction", "meaning", "example", "sentences", "better", "rise", "hint"
        return self._frame(rows, *columns).drop(columns=[] if hints else "hint")

    def examples(self, construction: str, count: int = 3) -> pd.DataFrame:
        """Short sentences in which a construction is out of order. It follows card `position`."""
        trial, rows = self._trial(construction), []
        for n in self._clearest(trial)[:count]:
            number, position = self._score.rows[n], trial.places[n][0]
            yours = _glosses(self.reorder(number).result)
            rows.append((number, position, self._marked(n, position), yours, self.english(number)))
        return self._frame(rows, "sentence", "position", "korean", "yours", "english")

    def options(self, construction: str) -> pd.DataFrame:
        """Each way to finish a rule on a construction, and the order score's `rise` with it."""
        trial = self._trial(construction)
        rows = [
            (self._finder.rule(trial.name, action), (changes > 0).sum(), (changes < 0).sum(), gain)
            for action, changes in zip(trial.actions, trial.changes, strict=True)
            for gain in [self._score.scaled(changes.sum())]
        ]
        return self._frame(rows, "rule", "better", "worse", "rise")

    def clue(self, construction: str) -> str:
        """Say how to work out a good rule on a construction, without giving it away."""
        trial = self._trial(construction)
        gains = np.array(list(trial.gains.values()))
        effect = f"The best rule here mends {(gains > 0).sum():,} and harms {(gains < 0).sum():,}"
        advice = self._finder._clue(self.hint(construction), self.reorderer.rules)
        return f"{effect} of {len(gains):,} sentences. {advice}"

    def hint(self, construction: str) -> str:
        """Give the answer to a `clue`: the best of the `options`. The controls never show it."""
        trial = self._trial(construction)
        return self._finder.rule(trial.name, trial.actions[trial.best])

    # The sentences

    def search(self, query: str, count: int | None = 10) -> pd.DataFrame:
        """Sentences with all these English words, glosses, sounds, tags or Hangul; shortest first.

        A query such as `object-particle _` finds a gap, among the sentences of `scope`.
        `attrs["found"]` is how many there are in all.
        """
        if "_" in query:
            found = [self._score.rows[n] for n in self._gaps.places([query])[query]]
        else:
            found = self._index.find(query)
        rows = []
        for number in sorted(found, key=self._train.korean.lengths.__getitem__)[:count]:
            sentence, pair = self.sentence(number), self._train.pairs[number]
            sounds = " ".join(romanize(morpheme.form) for morpheme in sentence)
            rows.append((number, pair.english, pair.korean, sounds, _glosses(sentence)))
        frame = pd.DataFrame(rows, columns=["sentence", "english", "korean", "sounds", "glosses"])
        frame.attrs["found"] = len(found)
        return frame

    def sentence(self, which: int | str) -> Sentence:
        """A sentence by its number, or one of your own, in plain or tagged Korean."""
        if isinstance(which, str):
            return clean_up(morphemes_of(which))
        return self._train.korean[self._checked(which)]

    def english(self, number: int) -> str:
        """A sentence's reference translation."""
        return self._train.pairs[self._checked(number)].english

    def reorder(self, which: int | str) -> Reordering:
        """What the rules do to a `sentence`. In a notebook it draws itself."""
        return self.reorderer.reorder(self.sentence(which))

    # What they do to translation

    def bleu(self) -> pd.DataFrame:
        """Translate with the rules and without, and record an attempt. Gives its row of `history`.

        The gain is over the untuned baseline, at the workbench's distortion limit. The phrasebook
        is scored over five folds. Any other corpus keeps its test set untouched.
        """
        number, history = self._attempt(), self.history()
        return history[history.attempt == number]

    def comparisons(self) -> pd.DataFrame:
        """Test this attempt `against` no rules, the attempt before it, and the starter rules.

        Each row has the rival's `bleu`, and your `gain` over it by a paired bootstrap.
        """
        number = self._attempt()
        if _STARTER not in self._outputs:
            rows = self._examiner.translate(PrecedenceReorderer())
            self._outputs[_STARTER] = rows[rows.system == "yours"]
        rivals = {name: self._outputs[name] for name in (_NO_RULES, _before(number), _STARTER)}
        return attempts._against_each(self._outputs[f"attempt {number}"], rivals)

    def helped_and_hurt(self, count: int | None = 3) -> pd.DataFrame:
        """List the translations that gained most BLEU since the attempt before, then lost most.

        The first attempt is compared with no rules. `attrs` has that rival's name as `against`,
        and the numbers of all the sentences that were `helped` and `hurt`.
        """
        number = self._attempt()
        before, after = self._outputs[_before(number)], self._outputs[f"attempt {number}"]
        every = attempts._by_sentence(before, after).sort_values("change", kind="stable")
        helped, hurt = every[every.change > 0][::-1], every[every.change < 0]
        frame = pd.concat([helped[:count], hurt[:count]], ignore_index=True)
        frame.insert(0, "effect", np.where(frame.change > 0, "helped", "hurt"))
        frame.attrs = {"against": _before(number), "helped": len(helped), "hurt": len(hurt)}
        return frame

    def fair_test(self) -> pd.DataFrame:
        """Try the harder challenge, in which `base` and `yours` are both tuned. It takes minutes.

        Each gets the `distortion` limit that suits it best, as under `kmr run --protocol fair`.
        """
        return self._examiner._fair_test(self.reorderer)

    def history(self) -> pd.DataFrame:
        """Every attempt: its `order` score, its `bleu`, and its `gain` over `base`, in an interval.

        `text` holds its rules, so `edit` can bring them back. See `caution`.
        """
        frame = pd.DataFrame(self._attempts.values(), columns=[*attempts.COLUMNS, "text"])
        frame.attrs = {"scope": str(self._examiner), "caution": self.caution}
        return frame

    @property
    def caution(self) -> str:
        """Why the best attempt is not a result."""
        return self._examiner.caution(len(self._attempts))

    def translations(self) -> pd.DataFrame:
        """What `bleu` scores: each `reference`, and its translation by `base` and by `yours`."""
        rows = self._examiner.translate(self.reorderer)
        wide = rows.pivot(index=["line", "reference"], columns="system", values="translation")
        return wide.reset_index().rename_axis(columns=None).drop(columns="line")

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: order score {self.score:.1f} on {self.scope}>"

    def _attempt(self) -> int:
        """Return the number of the present rules' attempt, and make it if they are untested."""
        key = tuple(map(str, self.reorderer.rules))
        if key not in self._attempts:
            number, rows = len(self._attempts) + 1, self._examiner.translate(self.reorderer)
            facts = {"attempt": number, "rules": len(key), "order": self.score}
            self._attempts[key] = facts | attempts.marks(rows) | {"text": self.rules}
            self._outputs[_NO_RULES] = rows[rows.system == "base"]
            self._outputs[f"attempt {number}"] = rows[rows.system == "yours"]
        return list(self._attempts).index(key) + 1

    def _state(self, text: str, reorderer: AnyRuleReorderer) -> _State:
        orders = [reorderer.reorder(sentence).order for sentence in self._score.korean]
        return _State(text, reorderer, orders, self._score.of(range(len(orders)), orders))

    def _edited(self) -> None:
        self._trials = None

    @property
    def _previous(self) -> _State:
        return self._states[-2] if len(self._states) > 1 else self._none

    @property
    def _finder(self) -> GapConstructions | MorphemeConstructions:
        return self._gaps if isinstance(self.reorderer, PrecedenceReorderer) else self._morphemes

    @cached_property
    def _index(self) -> Index:
        return Index(self._train.pairs, self._train.korean)

    def _trial(self, construction: str) -> Trial:
        name = construction.strip()
        known = (self._trials or {}).get(name)
        return known or self._tried(name)[0]

    def _tried(self, name: str | None = None) -> list[Trial]:
        trials = self._finder.trials(self.reorderer, name)  # type: ignore[arg-type]
        return list(map(self._without_tearing, trials)) if self._finder is self._gaps else trials

    def _without_tearing(self, trial: Trial) -> Trial:
        """Offer `swap 1`, the first action, only inside a word or if both its cards are named.

        Elsewhere it tears words apart. A chain of such rules raises the order score, lowers BLEU,
        and leaves no single rule that could mend the damage.
        """
        korean = self._score.korean
        after = [korean[n][at + 1] for n, places in trial.places.items() for at in places]
        if " _ " in trial.name or 2 * sum(each.functional for each in after) >= len(after):
            return trial
        return trial._replace(actions=trial.actions[1:], changes=trial.changes[1:])

    def _clearest(self, trial: Trial) -> list[int]:
        """Its sentences, those first that are short and that its best rule all but puts right."""
        points, gains, score = self._states[-1].points, trial.gains, self._score

        def unclear(n: int) -> tuple[object, ...]:
            still_wrong = 1 - (points[n] + gains[n]) / score.possible[n]
            return gains[n] <= 0, score.lengths[n] > _SHORT, still_wrong, -gains[n]

        return sorted(gains, key=unclear)

    def _marked(self, n: int, position: int, briefly: bool = False) -> str:
        """A sentence's glosses, with _ at a gap, or «marks» around a morpheme."""
        sentence = self._score.korean[n]
        left, right = sentence[: position + 1], sentence[position + 1 :]
        if briefly:  # a particle or an ending means little without the word before it
            left, right = left[-1 - left[-1].functional :], right[:1]
        if self._finder is self._gaps:
            return f"{_glosses(left)} _ {_glosses(right)}"
        marked = f"«{_glosses(left[-1:])}»"
        return " · ".join(filter(None, [_glosses(left[:-1]), marked, _glosses(right)]))

    def _checked(self, number: int) -> int:
        if not 0 <= number < len(self._train.pairs):
            raise KmrError(f"sentences are numbered from 0 to {len(self._train.pairs) - 1}")
        return int(number)

    def _frame(self, rows: Iterable[tuple[object, ...]], *columns: str) -> pd.DataFrame:
        frame = pd.DataFrame(list(rows), columns=list(columns))
        frame.attrs["scope"] = self.scope
        return frame


def _before(attempt: int) -> str:
    return f"attempt {attempt - 1}" if attempt > 1 else _NO_RULES


def _glosses(morphemes: Iterable[Morpheme]) -> str:
    return " · ".join(gloss(morpheme) or morpheme.form for morpheme in morphemes)


def _as_typed(lines: list[str], usage: Usage) -> str:
    typed = lines[usage.line - 1].split(" #")[0] if usage.line else str(usage.rule)
    return " ".join(typed.split())


def _note(usage: Usage) -> str:
    rule, _, fits, decides, rival = usage
    if not fits:
        return "never fires"
    if rival:
        how_often = f"{fits - decides:,} times" if decides else "always"
        return f"outranked {how_often}, mostly by line {rival.line}".replace(" 1 times", " once")
    deletes = str(rule).endswith("%DEL") or getattr(rule, "action", "") == "drop"
    return "only BLEU can judge a deletion" if deletes else ""
