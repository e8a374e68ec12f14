"""Import the exercises' checks from `notebooks/checks/`, as the modules of this package.

There is a module for each notebook and a function for each exercise. A check takes the student's
answer, and then whatever else the notebook passes. It reads the answer with `_answers.py` there,
and raises a hint with `expect`. A hint never holds the answer.
"""

from kmr._support.resources import DATA

__path__ = [str(DATA.parent / "notebooks" / "checks")]
