"""JupyterLab with a Korean font, so that Hangul in prose, code and tables is readable anywhere."""

import sys
from pathlib import Path

from kmr.display.font import font_file


def lab_command(*arguments: str) -> list[str]:
    """JupyterLab serves `custom.css` from this folder, and the font that it names."""
    folders = [str(Path(__file__).parent), str(font_file().parent)]
    settings = f"--ServerApp.tornado_settings={ {'static_custom_path': folders}!r}"
    return [sys.executable, "-m", "jupyterlab", "--custom-css", settings, *arguments]
