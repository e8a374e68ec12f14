"""Report what was read, and give the line and reason of every record that was dropped."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas as pd

_LINES_SHOWN = 10


class SourceFile(NamedTuple):
    """One file of pairs, or two files of one side each, and how it was understood."""

    file: str
    format: str
    encoding: str
    columns: str
    records: int


Source = SourceFile  # its released name


class Dropped(NamedTuple):
    """A record that gave no pair. In a spreadsheet, `line` is its row."""

    file: str
    line: int
    reason: str


@dataclass(repr=False)
class Report:
    """What was read, kept and dropped. `str(report)` is what `kmr inspect` prints."""

    name: str
    credit: str = ""
    sources: list[SourceFile] = field(default_factory=list)
    dropped: list[Dropped] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    parts: dict[str, int] = field(default_factory=dict)  # pairs in train, tune and test
    _training_records: int | None = None  # in the files that train comes from, kept or not

    @property
    def records(self) -> int:
        """How many records there were, kept or not."""
        return sum(source.records for source in self.sources)

    @property
    def kept(self) -> int:
        """How many of them are now pairs."""
        return self.records - len(self.dropped)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each dropped record: file, line and reason."""
        import pandas as pd

        return pd.DataFrame(self.dropped, columns=list(Dropped._fields))

    def summary(self) -> dict[str, Any]:
        """The whole report as plain values, ready for JSON."""
        return {
            "name": self.name,
            "credit": self.credit,
            "sources": [source._asdict() for source in self.sources],
            "kept": self.kept,
            "parts": dict(self.parts),
            "dropped": [
                {"file": file, "reason": reason, "lines": lines}
                for (file, reason), lines in self._lines_by_reason().items()
            ],
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        rows = [("Corpus", self.name), ("Credit", self.credit)]
        for source in self.sources:
            rows += [("File", source.file), ("  format", source.format)]
            rows += [("  encoding", source.encoding), ("  columns", source.columns)]
        parts = ", ".join(f"{size:,} {part}" for part, size in self.parts.items())
        rows += [("Pairs kept", f"{self.kept:,}" + (f" ({parts})" if parts else ""))]
        rows += [("Pairs dropped", f"{len(self.dropped):,}")]
        for (file, reason), lines in self._lines_by_reason().items():
            place = f"{file}, " if len(self.sources) > 1 else ""
            rows += [(f"  {len(lines):,}", f"{reason}: {place}{name_lines(lines)}")]
        rows += [("Warning", warning) for warning in self.warnings]
        return "\n".join(f"{label:<15}{value}" for label, value in rows if value)

    def _lines_by_reason(self) -> dict[tuple[str, str], list[int]]:
        lines: dict[tuple[str, str], list[int]] = {}
        for dropped in self.dropped:
            lines.setdefault((dropped.file, dropped.reason), []).append(dropped.line)
        return lines


def name_lines(lines: list[int], noun: str = "line") -> str:
    """List line numbers for a person to read.

    >>> name_lines([2]), name_lines([2, 7])
    ('line 2', 'lines 2, 7')
    """
    shown = ", ".join(map(str, lines[:_LINES_SHOWN]))
    more = f" and {len(lines) - _LINES_SHOWN:,} more" if len(lines) > _LINES_SHOWN else ""
    return f"{noun}s {shown}{more}" if len(lines) > 1 else f"{noun} {shown}"
