"""JupyterLab with a Korean font, so that Hangul in prose, code and tables is readable anywhere."""

import sys
from io import BytesIO
from pathlib import Path

from fontTools.ttLib import TTFont
from platformdirs import user_cache_path

from kmr.display.font import font_file
from kmr.files import replacing


def lab_command(*arguments: str, scratch: Path | None = None) -> list[str]:
    """JupyterLab serves `custom.css` from this folder, and its font from `scratch`."""
    scratch = scratch or user_cache_path("kmr") / "fonts"
    _write_web_font(scratch / font_file().name)
    folders = [str(Path(__file__).parent), str(scratch)]
    settings = f"--ServerApp.tornado_settings={ {'static_custom_path': folders}!r}"
    return [sys.executable, "-m", "jupyterlab", "--custom-css", settings, *arguments]


def _write_web_font(path: Path) -> None:
    """Browsers refuse a font with an empty table, and a font editor left one among its TSI ones."""
    font = TTFont(BytesIO(font_file().read_bytes()), recalcTimestamp=False)
    for table in [name for name in font.reader.tables if name.startswith("TSI")]:
        del font[table]
    with replacing(path) as partial:
        font.save(partial)
