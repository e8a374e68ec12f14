"""Checks for build/build-4-decoder.ipynb."""

from collections import namedtuple
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, product
from operator import attrgetter, itemgetter
from random import Random
from typing import Any, NamedTuple

from kmr.display.checks._answers import expect
from kmr.display.checks._build import Function, call, close
from kmr.errors import KmrError

# The same fields as in build/kit/options.py, which only the notebooks can import.
Option = namedtuple("Option", "start stop english score")
Hypothesis = namedtuple("Hypothesis", "score todo end history steps")

I, WATER, DRINK, BOTH = TINY = [  # noqa: E741
    Option(0, 1, ("i",), -1),
    Option(1, 2, ("water",), -1),
    Option(2, 3, ("drink",), -1),
    Option(1, 3, ("drink", "water"), -6),
]
FLUENT = {("<s>", "i"), ("i", "drink"), ("drink", "water"), ("water", "</s>")}
_STATE = "todo", "end", "history"
_HIGHEST, _LOWEST = (partial(pick, key=attrgetter("score")) for pick in (max, min))
_REACH = "Try every option that fits and starts at min(todo) + reach or before."
_HOME = "Put each new hypothesis in stack `length - len(new.todo)`."
# What to say of each way to prune a stack wrongly, with the arguments of `_pruned` that do so.
_MISTAKES: dict[str, dict[str, Any]] = {
    "": {},
    "You grow the lowest. Sort the highest score first.": {"order": attrgetter("score")},
    "You cut the stack unsorted. Sort the highest score first.": {"order": lambda each: 0},
    "Of two in one state you keep the first. Keep the higher.": {"keep": itemgetter(0)},
    "Of two in one state you keep the last. Keep the higher.": {"keep": itemgetter(-1)},
    "Of two in one state you keep the lower. Keep the higher.": {"keep": _LOWEST},
    "Recombine hypotheses with the same todo, end and history.": {"state": Hypothesis._fields},
}
_MISTAKES |= {
    f"Yours leaves out {' and '.join(lost)}, but a state is all of (todo, end, history).": {
        "state": tuple(field for field in _STATE if field not in lost)
    }
    for lost in (*combinations(_STATE, 1), *combinations(_STATE, 2))
}


def _lm(word: str, history: tuple[str, ...]) -> float:
    expect(
        isinstance(word, str) and isinstance(history, tuple) and len(history) == 2,
        f"Call lm(word, history) with one word and a tuple of two, not {word!r} and {history!r}.",
    )
    return -1 if (history[-1], word) in FLUENT else -4


def _start(length: int) -> Hypothesis:
    return Hypothesis(0, frozenset(range(length)), 0, ("<s>", "<s>"), ())


def _named(hypothesis: Any) -> str:
    words = " ".join(word for step in hypothesis.steps for word in step.english)
    return repr(words) if words else "the empty hypothesis"


def extend(function: Function) -> None:
    errors: dict[type, str] = {
        AttributeError: f"A hypothesis has the fields {', '.join(Hypothesis._fields)}. An option "
        f"has {', '.join(Option._fields)}. They can be read, and not set."
    }

    def step(old: Hypothesis, option: Option, cost: float, wanted: Hypothesis, *wrong: Any) -> None:
        new = call(function, old, option, _lm, cost, errors=errors)
        expect(getattr(new, "_fields", None) == wanted._fields, "Return a `kit.Hypothesis`.")
        case = f"After {_named(old)}, the option {' '.join(option.english)!r} should give"
        hints = {
            "todo": "It is a frozenset, less the positions in range(start, stop).",
            "end": "It is the option's `stop`.",
            "steps": "It is a tuple of the old steps, and then this option.",
            "history": "It is a tuple of the last two English words. </s> never goes into it.",
            "score": next(
                (hint for score, hint in wrong if close(new.score, score)),
                "Add up the old score, the option's, the language model's and the jump's cost.",
            ),
        }
        for field, hint in hints.items():
            theirs, ours = getattr(new, field), getattr(wanted, field)
            same = close(theirs, ours) if field == "score" else repr(theirs) == repr(ours)
            expect(same, f"{case} {field}={ours!r}, not {theirs!r}. {hint}")

    one = Hypothesis(-2, frozenset({1, 2}), 1, ("<s>", "i"), (I,))
    two = Hypothesis(-5, frozenset({1}), 3, ("i", "drink"), (I, DRINK))
    three = Hypothesis(-10, frozenset(), 2, ("drink", "water"), (I, DRINK, WATER))
    at_once = Hypothesis(-11, frozenset(), 3, ("drink", "water"), (I, BOTH))
    step(
        _start(3), I, 1, one,
        (-1, "Add both the option's score and the language model's."),
        (-6, "Score </s> only when nothing is left to do."),
        (-5, "Ask the language model before you put the word into the history."),
        (-3, "The jump is from the old hypothesis's `end` to the option's `start`: 0 here."),
    )  # fmt: skip
    step(
        one, DRINK, 1, two,
        (-4, "The jump from 1 to 2 has a cost."),
        (-3, "Start from the old score, and subtract the jump's cost."),
    )  # fmt: skip
    step(
        two, WATER, 1, three,
        (-9, "Nothing is left to do, so the language model scores </s> too."),
        (-6, "A jump backwards costs as much as one forwards: use `abs`."),
        (-13, "Score </s> after the new history, not the old."),
    )  # fmt: skip
    step(
        one, BOTH, 1, at_once,
        (-14, "Move the history on after each word of the phrase."),
        (-10, "The language model scores every word of the phrase."),
    )  # fmt: skip
    step(two, WATER, 0.25, three._replace(score=-8.5), (-10, "Multiply the jump by `jump_cost`."))


class _Search(NamedTuple):
    """One run of a student's search: its setting, and what it made, grew and returned."""

    case: str
    options: list[Option]
    reach: int
    beam: int
    made: list[Hypothesis]
    tried: dict[Hypothesis, set[Option]]
    best: Any

    def stacks(self) -> Iterator[tuple[list[Hypothesis], list[Hypothesis]]]:
        """Yield each stack's hypotheses, and those of them that were grown."""
        for left in range(len(self.made[0].todo), -1, -1):
            stack = [each for each in self.made if len(each.todo) == left]
            yield stack, [each for each in self.tried if each in stack]


def search(function: Function) -> None:
    settings = (1, 2), (0, 2), (2, 1)
    runs = [_watch(function, 3, TINY, *setting, "In the case above") for setting in settings]
    for seed in range(12):
        random = Random(seed)
        options = [
            Option(start, stop, (random.choice(["i", "drink", "water"]),), -3 * random.random())
            for start in range(5)
            for stop in (start + 1, start + 1, start + 2)
            if stop <= 5
        ]
        options = [*{option[:3]: option for option in options}.values()]
        beam = (3, 8, 100)[seed // 4]
        runs.append(_watch(function, 5, options, 1 + seed % 3, beam, "In a longer case"))
    mistake = _mistake(runs)
    for run in runs:
        _judge(run, mistake)


def _watch(
    function: Function, length: int, options: list[Option], reach: int, beam: int, case: str
) -> _Search:
    """Run a search with a `grow` that notes every call."""
    case = f"{case}, with reach={reach} and beam={beam},"
    made = [_start(length)]
    tried: dict[Hypothesis, set[Option]] = {}

    def grow(old: Any, option: Any) -> Hypothesis:
        expect(hasattr(old, "todo"), "Give `grow` a hypothesis, and then an option.")
        expect(len(made) < 50_000, f"{case} your search does not come to an end.")
        span = frozenset(range(option.start, option.stop))
        took = f"{case} you grew {_named(old)} by an option from {option.start} to {option.stop}"
        expect(span <= old.todo, f"{took}. Every position of an option must still be in `todo`.")
        expect(option.start <= min(old.todo) + reach, f"{took}, past min(todo) + reach.")
        words = (*old.history, *option.english, *([] if old.todo - span else ["</s>"]))
        score = old.score + option.score - abs(option.start - old.end)
        score += sum(_lm(words[at], words[at - 2 : at]) for at in range(2, len(words)))
        history = (*old.history, *option.english)[-2:]
        made.append(Hypothesis(score, old.todo - span, option.stop, history, (*old.steps, option)))
        tried.setdefault(old, set()).add(option)
        return made[-1]

    errors: dict[type, str] = {
        IndexError: "There are length + 1 stacks, from 0 to length.",
        AttributeError: "A stack's keys are states. Its hypotheses are its `.values()`.",
    }
    try:
        best = call(function, made[0], options, grow, reach, beam, errors=errors)
    except KmrError as error:
        if not isinstance(error.__cause__, ValueError):
            raise
        # A stack or a `todo` was empty. With one-card options, the next stack is always right.
        expect(tried, f"{case} you never grew the empty hypothesis. {_REACH}")
        expect(any(not each.todo for each in made), f"{case} nothing was finished. {_HOME}")
        one_card = [each for each in options if each.stop == each.start + 1]
        if one_card != options:
            _watch(function, length, one_card, reach, beam, "With one-card options")
            raise KmrError(f"{case} an option covers two positions. {_HOME}") from error
        raise KmrError("Grow nothing in the last stack: its hypotheses are finished.") from error
    expect(hasattr(best, "todo"), "Return the best hypothesis itself.")
    repeated = len(made) - 1 > sum(map(len, tried.values()))
    expect(best.steps or not repeated, "Give each stack a dictionary of its own, not `[{}] * n`.")
    return _Search(case, options, reach, beam, made, tried, best)


def _pruned(
    stack: list[Hypothesis],
    beam: int,
    state: tuple[str, ...] = _STATE,
    keep: Callable[[list[Hypothesis]], Hypothesis] = _HIGHEST,
    order: Callable[[Hypothesis], float] = lambda each: -each.score,
) -> list[float]:
    """Score the hypotheses that a stack should grow. Another argument makes a usual mistake."""
    rivals: dict[object, list[Hypothesis]] = {}
    for each in stack:
        rivals.setdefault(tuple(getattr(each, field) for field in state), []).append(each)
    return _scores(sorted(map(keep, rivals.values()), key=order)[:beam])


def _scores(hypotheses: list[Hypothesis]) -> list[float]:
    return sorted(round(each.score, 6) for each in hypotheses)


def _mistake(runs: list[_Search]) -> str:
    """Name the usual mistake that best explains which hypotheses were grown, if one does."""
    seen = [(*pair, run.beam) for run in runs for pair in list(run.stacks())[:-1]]

    def explained(hint: str) -> int:
        wrongly = _MISTAKES[hint]
        return sum(_pruned(stack, beam, **wrongly) == _scores(grown) for stack, grown, beam in seen)

    if explained(hint := max(_MISTAKES, key=explained)) >= 0.95 * len(seen):
        return hint
    if all(_pruned(stack, len(grown)) == _scores(grown) for stack, grown, _ in seen):
        return "Prune each stack to exactly its `beam` best."
    return _HOME


def _judge(run: _Search, mistake: str) -> None:
    *stacks, (finished, _) = run.stacks()
    for done, (stack, grown) in enumerate(stacks):
        wanted, scores = _pruned(stack, run.beam), _scores(grown)
        expect(
            scores == wanted,
            f"{run.case} in stack {done} you grew the hypotheses that score {scores}, and should "
            f"grow those that score {wanted}. {mistake}",
        )
        for old, option in product(grown, run.options):
            fits = old.todo >= {*range(option.start, option.stop)}
            expect(
                option in run.tried[old] or not fits or option.start > min(old.todo) + run.reach,
                f"{run.case} you never grew {_named(old)} by {' '.join(option.english)!r}, from "
                f"{option.start} to {option.stop}. {_REACH}",
            )
    top = max(each.score for each in finished)
    expect(
        not run.best.todo and close(run.best.score, top),
        f"{run.case} you made a whole translation that scores {top:g}, but returned "
        f"{_named(run.best)}, at {run.best.score:g}. "
        + (mistake or "Return the highest of the last stack."),
    )
