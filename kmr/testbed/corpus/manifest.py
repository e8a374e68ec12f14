"""The named corpora of `data/manifest.toml`: found in KMR_DATA or downloaded, and checked."""

import hashlib
import os
import tarfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from kmr._support.progress import notice
from kmr._support.resources import DATA, _read_toml
from kmr._support.text import TextFile
from kmr.errors import KmrError
from kmr.testbed.corpus.formats import read_path
from kmr.testbed.corpus.pairs import Reading, ReadOptions
from kmr.testbed.corpus.sides import read_sides


@cache
def manifest() -> dict[str, Any]:
    """`corpora` by name and `files` by relative path, as the data file lists them."""
    return _read_toml("manifest.toml")


def read_named(name: str) -> list[Reading]:
    """The sources of a corpus in the manifest."""
    entry = manifest()["corpora"][name]
    if "union" in entry:
        return [reading for member in entry["union"] for reading in read_named(member)]
    language = entry.get("target_language", "en")
    options = ReadOptions(**entry.get("options", {}), target_language=language)
    return [_read_source(source, options) for source in entry["sources"]]


def _read_source(source: dict[str, str], options: ReadOptions) -> Reading:
    """Reports name a file as the manifest does, so that they are the same on every machine."""
    if "packaged" in source:
        return replace(read_path(DATA / source["packaged"], options), file=source["packaged"])
    if "pairs" in source:
        return replace(read_path(fetch_file(source["pairs"]), options), file=source["pairs"])
    sides = source["korean"], source["target"]
    if "archive" not in source:
        korean, other = (TextFile(fetch_file(side)) for side in sides)
        return replace(read_sides(korean, other, options), file=" + ".join(sides))
    with tarfile.open(fetch_file(source["archive"])) as archive:
        korean, other = (TextFile(side, content=archive.extractfile(side)) for side in sides)
        return replace(read_sides(korean, other, options), file=source["archive"])


def fetch_file(relative_path: str) -> Path:
    """A file of the manifest, such as `jhe/jhe-koen-dev.ko.pos`, with its sha256 checked.

    It is looked for in `$KMR_DATA/corpora`, then among earlier downloads, then downloaded.
    """
    name = str(relative_path).removeprefix("corpora/")
    entry = manifest()["files"].get(name)
    if entry is None:
        raise KmrError(f"not in the manifest, which has {', '.join(manifest()['files'])}", name)
    own = Path(folder).expanduser() if (folder := os.environ.get("KMR_DATA")) else None
    for path in [own / "corpora" / name, own / name] if own else []:
        if os.path.isfile(path):
            if _sha256(path) != entry["sha256"]:
                cause = f"its sha256 is not the manifest's {entry['sha256']}"
                raise KmrError(
                    f"{cause}; to read a changed copy, give its path as the corpus", path
                )
            return path

    place = f"{own}/corpora/{name}" if own else f"DIR/corpora/{name} and set KMR_DATA=DIR"
    if "url" not in entry:
        raise KmrError(f"has no download: {entry['derived']}. Put it at {place}", name)
    import pooch

    path = Path(os.environ.get("KMR_CACHE") or pooch.os_cache("kmr")) / "corpora" / name
    if os.path.isfile(path) and _sha256(path) == entry["sha256"]:
        return path
    notice(f"Downloading {entry['url']}")
    pooch.get_logger().setLevel("WARNING")
    try:
        # pooch moves the file into place only once it is whole and its hash is right.
        pooch.retrieve(entry["url"], f"sha256:{entry['sha256']}", path.name, path.parent)
    except OSError as error:  # the errors of `requests` are among these
        problem = f"could not be downloaded ({error.strerror or type(error).__name__})"
    except ValueError:
        problem = f"the download's sha256 is not the manifest's {entry['sha256']}"
    else:
        return path
    raise KmrError(f"{problem}. Get {entry['url']} another way, then put it at {place}", name)


def _sha256(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror}", path) from None
