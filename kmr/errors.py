"""Define the one error that bad input raises."""

from os import PathLike


class KmrError(Exception):
    """A problem that the user can fix. The command line prints it without a traceback.

    >>> str(KmrError("no arrow in this rule", "my.rules", 3))
    'my.rules, line 3: no arrow in this rule'
    """

    def __init__(
        self, cause: str, file: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = [str(self.file)] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause

    def at(self, file: str | PathLike[str] | None, line: int | None = None) -> "KmrError":
        """Return a copy of this error that names a file and a line."""
        return KmrError(self.cause, file, line)
