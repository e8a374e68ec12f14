"""The check that a student runs after an exercise."""

from collections.abc import Iterator
from contextlib import contextmanager

from kmr.errors import KmrError

CORRECT, NOT_YET = "Correct!", "Not yet."


@contextmanager
def checking(*answers: object) -> Iterator[None]:
    """Turn failed assertions into advice, so that an unsolved exercise never stops a notebook.

    An answer that is still `...` counts as not attempted.

    >>> for tag in (..., "JKO", "JKB"):
    ...     with checking(tag):
    ...         assert tag == "JKB", "Look for the particle that means 'to'."
    Not yet. Replace the ... in the cell above with your answer, then run both cells.
    Not yet. Look for the particle that means 'to'.
    Correct!
    """
    advice = None
    try:
        yield
    except (AssertionError, KmrError) as error:
        advice = str(error)
    except Exception as error:
        advice = f"Your answer led to a {type(error).__name__}: {error}"
    if any(answer is ... for answer in answers):
        advice = "Replace the ... in the cell above with your answer, then run both cells."
    print(CORRECT if advice is None else f"{NOT_YET} {advice}".strip())
