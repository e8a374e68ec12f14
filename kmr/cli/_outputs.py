"""Refuse an output file whose writing would lose something."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from kmr.errors import KmrError

_STANDARD_STREAMS = (0, 1, 2)  # a shell's < and > may tie a file to one


def check_output(path: Path, inputs: Iterable[str]) -> None:
    """Refuse a folder, a device, or a file that the command uses already, by whatever name."""
    if str(path) == "-" or (path.exists() and not path.is_file()):
        raise KmrError("is not a plain file; name a file to write", path)
    used: list[str | int] = [*inputs, *_STANDARD_STREAMS]
    for other in used:
        with suppress(OSError):  # one of the two does not exist
            if os.path.samefile(path, other):
                cause = "is in use by this command, so it is left alone; choose another name"
                raise KmrError(cause, path)
