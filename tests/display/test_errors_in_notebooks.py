"""A reader sees a `KmrError` as its message alone, and the tools still count it as a failure."""

import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from kmr.display.notebooks.run import run_notebook
from kmr.errors import KmrError

# No cell holds the whole message, so only the error itself can show it.
RAISES = "from kmr.errors import KmrError\nraise KmrError('no arrow', 'my.rules', 3)"
MESSAGE = "my.rules, line 3: no arrow"


@pytest.fixture
def failing(tmp_path):
    path = tmp_path / "bad.ipynb"
    nbformat.write(new_notebook(cells=[new_code_cell(RAISES, execution_count=1)]), path)
    return path


def test_a_kernel_shows_only_the_message_and_the_run_fails(failing):
    with pytest.raises(KmrError) as caught:
        run_notebook(failing)
    assert caught.value.file == failing
    assert str(caught.value).rpartition("-----")[2].strip() == MESSAGE


def test_nbval_fails_the_cell_and_gives_the_message(failing, tmp_path):
    shutil.copy(Path(__file__).parents[2] / "notebooks/conftest.py", tmp_path)
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env", failing.name]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 1 and MESSAGE in done.stdout
