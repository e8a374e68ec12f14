import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

from kmr import display


def test_type_checkers_and_completion_see_the_names_that_load():
    stub = ast.parse(Path(display.__file__).with_suffix(".pyi").read_text("utf-8"))
    declared = {alias.asname for node in stub.body for alias in node.names}
    assert declared == set(dir(display)) == set(display.__all__)


@pytest.mark.parametrize("name", sorted(set(display.__all__) - {"TAG_NAMES"}))
def test_each_name_loads_and_says_what_it_is(name):
    assert inspect.getdoc(getattr(display, name))[0].isupper()


@pytest.mark.parametrize("first", ["pass", "import kmr.display.romanize"])
def test_romanize_is_a_function_and_a_module_whichever_is_asked_for_first(first):
    code = (
        f"{first}; from kmr import display; said = display.romanize('학교');"
        "from kmr.display.romanize import romanize;"
        "print(said, display.romanize('학교'), romanize('학교'), display.romanize.romanize('학교'))"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).split() == [b"hakgyo"] * 4
