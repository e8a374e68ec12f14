import importlib
import os
import subprocess
import sys

import pytest

from kmr._support import compiling
from kmr._support.progress import showing_progress
from kmr._support.threads import thread_count
from kmr.errors import KmrError
from kmr.testbed.translators.smt import compiled


@pytest.mark.parametrize("home", ["smt.compiled", "reorder.tree.arithmetic"])
def test_compiling_is_announced_and_loading_from_the_cache_is_not(
    home, tmp_path, monkeypatch, capsys
):
    (tmp_path / "fresh_kernel.py").write_text(
        f"from kmr.{home} import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    announced = []
    for _ in range(2):
        compiling._announce_once.cache_clear()
        with showing_progress():
            double = importlib.import_module("fresh_kernel").double
            assert compiled.map_kernel(double, [1, 2, 3]) == [2, 4, 6]
        del sys.modules["fresh_kernel"]
        announced.append(capsys.readouterr().err.count("Compiling"))
    assert announced == [1, 0]


@pytest.mark.parametrize("home", ["smt.compiled", "reorder.tree.arithmetic"])
def test_a_kernel_runs_where_nothing_can_be_written(home, tmp_path):
    # Files stand where the folders would go, which stops even an administrator.
    (tmp_path / "__pycache__").touch()
    blocked = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(tmp_path / "__pycache__"))
    (tmp_path / "fresh.py").write_text(
        f"from kmr.{home} import kernel\nfrom kmr._support.progress import showing_progress\n"
        "@kernel\ndef double(x):\n    return 2 * x\n"
        "with showing_progress():\n    print(double(21))\n"
    )
    found = subprocess.run(
        [sys.executable, tmp_path / "fresh.py"],
        env=os.environ | blocked | {"NUMBA_CACHE_DIR": ""},
        capture_output=True,
        text=True,
    )
    assert found.stdout == "42\n", found.stderr
    if sys.platform != "win32":  # which does not take its cache folder from HOME
        assert "NUMBA_CACHE_DIR" in found.stderr


@pytest.mark.parametrize("setting", ["0", "-1", "many"])
def test_a_bad_thread_count_is_refused(monkeypatch, setting):
    monkeypatch.setenv("KMR_THREADS", setting)
    with pytest.raises(KmrError, match="KMR_THREADS"):
        thread_count()
