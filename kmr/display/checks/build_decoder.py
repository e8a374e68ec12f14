"""Checks for build/build-4-decoder.ipynb."""

from collections import namedtuple
from random import Random
from typing import Any

from kmr.display.checks._answers import expect
from kmr.display.checks._build import Function, call, close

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


def search(function: Function) -> None:
    for reach, beam in (1, 2), (0, 2), (2, 1):
        _watch(function, 3, TINY, reach, beam, "In the case above")
    for seed in range(12):
        random = Random(seed)
        options = [
            Option(start, stop, (random.choice(["i", "drink", "water"]),), -3 * random.random())
            for start in range(5)
            for stop in (start + 1, start + 1, start + 2)
            if stop <= 5
        ]
        options = [*{option[:3]: option for option in options}.values()]
        _watch(function, 5, options, 1 + seed % 3, (3, 8, 100)[seed // 4], "In a longer case")


def _watch(
    function: Function, length: int, options: list[Option], reach: int, beam: int, case: str
) -> None:
    """Run a search with a `grow` that notes every call, and then go through it stack by stack."""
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
        ValueError: "Grow nothing in the last stack, and put each new hypothesis in stack "
        "`length - len(new.todo)`.",
        IndexError: "There are length + 1 stacks, from 0 to length.",
        AttributeError: "A stack's keys are states. Its hypotheses are its `.values()`.",
    }
    best = call(function, made[0], options, grow, reach, beam, errors=errors)
    expect(hasattr(best, "todo"), "Return the best hypothesis itself.")
    for done in range(length):
        stack = [each for each in made if len(each.todo) == length - done]
        _judge_stack(
            stack, [each for each in tried if each in stack], beam, f"{case} in stack {done}"
        )
        for old in (each for each in tried if each in stack):
            for option in options:
                fits = old.todo >= {*range(option.start, option.stop)}
                expect(
                    option in tried[old] or not fits or option.start > min(old.todo) + reach,
                    f"{case} you never grew {_named(old)} by {' '.join(option.english)!r}, from "
                    f"{option.start} to {option.stop}. Try every option that fits and starts at "
                    "min(todo) + reach or before.",
                )
    top = max(each.score for each in made if not each.todo)
    expect(
        not best.todo and close(best.score, top),
        f"{case} you made a whole translation that scores {top:g}, but returned {_named(best)}, "
        f"at {best.score:g}. Return the highest of the last stack, and of two in one state keep "
        "the higher.",
    )


def _judge_stack(stack: list[Hypothesis], grown: list[Hypothesis], beam: int, case: str) -> None:
    def state(each: Hypothesis) -> object:
        return each.todo, each.end, each.history

    winners = {state(each): each for each in sorted(stack, key=lambda each: each.score)}
    wanted = sorted(winners.values(), key=lambda each: -each.score)[:beam]
    expect(
        len(grown) <= beam, f"{case} you grew {len(grown)} hypotheses. Prune to the `beam` best."
    )
    expect(
        len({*map(state, grown)}) == len(grown),
        f"{case} you grew two hypotheses with the same todo, end and history. Recombine them.",
    )
    expect(
        all(close(each.score, winners[state(each)].score) for each in grown),
        f"{case} two hypotheses had the same state, and you kept the lower. Keep the higher.",
    )
    scores = sorted((each.score for each in grown), reverse=True)
    for at, each in enumerate(wanted):
        hint = (
            "Check that you sort the highest score first, that a state is all of (todo, end, "
            "history), and that each hypothesis goes in stack `length - len(todo)`."
        )
        if any(other != each and state(other) == state(each) for other in stack):
            hint += " It also had a rival in the same state: keep the higher."
        else:
            hint += " Give each stack a dictionary of its own: `[{}] * n` repeats one."
        expect(
            at < len(scores) and close(scores[at], each.score),
            f"{case} {_named(each)} is among the best, and you did not grow it. {hint}",
        )
