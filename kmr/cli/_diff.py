"""Define `kmr diff`, which shows how two systems of a run differ."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from kmr._support.progress import notice


def diff(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder that kmr run wrote.")],
    baseline: Annotated[str, Argument(help="The system that gains are over.")],
    system: Annotated[str, Argument(help="The system to compare with it.")],
    output: Annotated[Path, Option("-o", "--output", help="The HTML file to write.")],
    distortion: Annotated[int | None, Option(help="Default: the widest limit of both.")] = None,
    seed: Annotated[int | None, Option(help="Default: the run's first.")] = None,
    corpus: Annotated[
        str | None, Option(help="Needed if the run had several, or DIR lacks its sentences.")
    ] = None,
    top: Annotated[int, Option(min=1, help="How many sentences to show each way.")] = 20,
) -> None:
    """Write a page of the sentences, n-grams and lengths at which two systems differ."""
    from kmr.display._diff import Diff

    found = Diff(folder, baseline, system, distortion=distortion, seed=seed, corpus=corpus, top=top)
    found.save(output)
    notice(f"Wrote {output}")
