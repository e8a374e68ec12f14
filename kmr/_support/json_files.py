"""Reading the JSON files of a stored model."""

import json
from pathlib import Path
from typing import Any

from kmr.errors import KmrError


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise KmrError(f"cannot be read: {error.strerror}", path) from error
    except ValueError as error:
        raise KmrError(
            "is damaged: it is not JSON", path, getattr(error, "lineno", None)
        ) from error
    if not isinstance(content, dict):
        raise KmrError("is damaged: it is not a JSON object", path)
    return content
