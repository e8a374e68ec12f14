"""Finding and running the programs of a Moses installation, which `MOSES_HOME` names."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from kmr.errors import KmrError

TRAIN_MODEL = "scripts/training/train-model.perl"
_PLAIN_PATH = re.compile(r"[\w/.+-]+", re.ASCII)


def moses_home(*needed: str) -> Path:
    """The folder that `MOSES_HOME` names, once it is known to hold the `needed` files."""
    if sys.platform == "win32":
        raise KmrError("Moses and GIZA++ do not run on Windows itself; use kmr inside WSL for them")
    if not (name := os.environ.get("MOSES_HOME")):
        raise KmrError(
            "this needs the Moses toolkit: set MOSES_HOME to a compiled copy of mosesdecoder, "
            "the folder that holds bin/ and scripts/"
        )
    home = Path(os.path.expanduser(name)).resolve()
    if not home.is_dir():
        raise KmrError("MOSES_HOME names this, but it is not a folder", home)
    if missing := [file for file in needed if not os.access(home / file, os.X_OK)]:
        raise KmrError(f"MOSES_HOME lacks {', '.join(missing)}, or they are not executable", home)
    if TRAIN_MODEL in needed:
        if not shutil.which("perl"):
            raise KmrError("Moses's training scripts need perl, which is not installed")
        if not _PLAIN_PATH.fullmatch(str(home)):
            raise KmrError(
                "Moses's scripts cannot run from a path with spaces or special characters; move it",
                home,
            )
    return home


@contextmanager
def workspace() -> Iterator[Path]:
    """A temporary folder with a plain path: Moses's scripts paste paths into shell commands."""
    parent = os.path.realpath(tempfile.gettempdir())
    if not _PLAIN_PATH.fullmatch(parent):
        parent = "/tmp"
    with tempfile.TemporaryDirectory(
        prefix="kmr-moses-", dir=parent, ignore_cleanup_errors=True
    ) as folder:
        yield Path(folder)


def run_tool(command: Sequence[str | int | Path], folder: Path, text: str = "") -> str:
    """Run one program in `folder` with `text` as its input, and return its output."""
    environment = os.environ | {
        "USER": "kmr",  # GIZA++ crashes without one
        "LC_ALL": "C",
        "PERL_HASH_SEED": "0",
        "PWD": str(folder),
    }
    if not _PLAIN_PATH.fullmatch(environment.get("TMPDIR", "/")):
        del environment["TMPDIR"]
    try:
        result = subprocess.run(
            list(map(str, command)),
            input=text.encode(),
            capture_output=True,
            cwd=folder,
            env=environment,
        )
    except OSError as error:
        raise KmrError(f"cannot be run: {error.strerror}", str(command[0])) from error
    if result.returncode:
        last_words = result.stderr.decode(errors="replace").strip().splitlines()[-6:]
        cause = "\n  ".join([f"stopped with status {result.returncode}:", *last_words])
        raise KmrError(cause, str(command[0]))
    return result.stdout.decode(errors="replace")
