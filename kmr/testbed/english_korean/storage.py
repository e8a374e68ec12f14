"""The learned parts of an English-to-Korean model, stored as JSON, so that they hold no code."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any, Self

from kmr._support.files import write_lines
from kmr._support.json_files import read_json
from kmr.errors import KmrError

FORMAT = 1


class Stored:
    """Mixin for a dataclass of plain data, which checks itself when it is made."""

    def save(self: Any, path: Path) -> None:
        content = {"format": FORMAT} | {f.name: getattr(self, f.name) for f in fields(self)}
        write_lines(path, [json.dumps(content, ensure_ascii=False)])

    @classmethod
    def load(cls, path: Path) -> Self:
        content = read_json(path)
        try:
            if content.pop("format") > FORMAT:
                raise KmrError("this model needs a newer release of kmr")
            return cls(**content)
        except KmrError as error:
            raise error.at(path) from None
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise KmrError(f"is damaged ({error!r})", path) from error
