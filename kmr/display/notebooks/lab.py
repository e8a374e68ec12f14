"""Start JupyterLab with this Python as its kernel, and a font that shows Hangul anywhere."""

import os
import sys
from pathlib import Path
from urllib.parse import quote

from kmr.display.font import font_file
from kmr.display.notebooks.saved import find_notebooks

_OURS = [
    "--ServerApp.kernel_spec_manager_class=kmr.display.notebooks._kernel.OurKernels",
    "--ContentsManager.pre_save_hook=kmr.display.notebooks.saved._without_controls",
]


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
    main([*_OURS, *_font_options(), *first, *arguments])


def lab_command(*arguments: str, scratch: Path | None = None) -> list[str]:
    """Return the command that starts JupyterLab as another process. It serves `scratch` too."""
    return [sys.executable, "-m", "jupyterlab", *_OURS, *_font_options(scratch), *arguments]


def _font_options(scratch: Path | None = None) -> list[str]:
    """Tell JupyterLab to serve `custom.css` from this folder, and the font from its own."""
    folders = [str(path) for path in (Path(__file__).parent, font_file().parent, scratch) if path]
    return ["--custom-css", f"--ServerApp.tornado_settings={ {'static_custom_path': folders}!r}"]
