"""JupyterLab with a Korean font, so that Hangul in prose, code and tables is readable anywhere."""

import os
import sys
from io import BytesIO
from pathlib import Path
from urllib.parse import quote

from fontTools.ttLib import TTFont
from platformdirs import user_cache_path

from kmr._support.files import replacing
from kmr.display.font import font_file
from kmr.display.notebooks.saved import find_notebooks


def open_lab(folder: Path, *arguments: str) -> None:
    """Serve `folder` at its first notebook until the user quits. `arguments` go to JupyterLab.

    It runs in this process, so no system has a command line to split or a signal to pass on.
    """
    from jupyterlab.labapp import main

    # Our `labconfig/` shows Markdown files rendered, and asks nothing of the network.
    settings = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).parent)]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, settings))
    os.chdir(folder)
    found = find_notebooks(Path("notebooks"))
    first = [f"--LabApp.default_url=/lab/tree/{quote(path.as_posix())}" for path in found[:1]]
    main([*_font_options(None), *first, *arguments])


def lab_command(*arguments: str, scratch: Path | None = None) -> list[str]:
    """The command that starts JupyterLab as another process. Its font is kept in `scratch`."""
    return [sys.executable, "-m", "jupyterlab", *_font_options(scratch), *arguments]


def _font_options(scratch: Path | None) -> list[str]:
    """JupyterLab serves `custom.css` from this folder, and its font from `scratch`."""
    scratch = scratch or user_cache_path("kmr") / "fonts"
    if not (scratch / font_file().name).exists():  # Windows cannot replace one that is being served
        _write_web_font(scratch / font_file().name)
    folders = [str(Path(__file__).parent), str(scratch)]
    return ["--custom-css", f"--ServerApp.tornado_settings={ {'static_custom_path': folders}!r}"]


def _write_web_font(path: Path) -> None:
    """Browsers refuse a font with an empty table, and a font editor left one among its TSI ones."""
    font = TTFont(BytesIO(font_file().read_bytes()), recalcTimestamp=False)
    for table in [name for name in font.reader.tables if name.startswith("TSI")]:
        del font[table]
    with replacing(path) as partial:
        font.save(partial)
