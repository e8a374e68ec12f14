"""Read the style sheets and scripts that lie beside the modules which use them."""

from pathlib import Path
from string import Template

from kmr.display import palette


def template(name: str) -> str:
    """Return the text of a file under `display/`, with the palette's colour for each `$INK`."""
    return Template((Path(__file__).parent / name).read_text("utf-8")).substitute(vars(palette))
