"""Help a person write rules: show what is out of order, what a rule changed, and if it wins.

Everything here gives plain values and DataFrames. `kmr.display.Workbench` adds the controls.
"""

from kmr.testbed.workbench.bench import START, Bench

__all__ = ["START", "Bench"]
