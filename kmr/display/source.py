"""Where the numbers of a chart or a table come from. The three kinds are never mixed unlabelled."""

from dataclasses import dataclass
from typing import ClassVar

from kmr.errors import KmrError

LIVE = "● Computed live."  # under the diagram of one sentence


@dataclass(frozen=True)
class Source:
    """Quoted from a paper, computed earlier on a public corpus, or computed by the cell itself.

    >>> print(Source.THESIS.at("Table 23"), Source.corpus("news"), Source.PHRASEBOOK, sep="\\n")
    ○ Quoted from the thesis, Table 23
    ■ Computed on the news corpus
    ● Computed live on the phrasebook
    """

    label: str

    THESIS: ClassVar["Source"]
    BENCHMARK: ClassVar["Source"]
    PHRASEBOOK: ClassVar["Source"]

    @classmethod
    def paper(cls, name: str) -> "Source":
        return cls(f"○ Quoted from {name}")

    @classmethod
    def corpus(cls, name: str) -> "Source":
        return cls(f"■ Computed on the {name} corpus")

    @classmethod
    def live(cls, what: str) -> "Source":
        return cls(f"● Computed live on {what}")

    def at(self, detail: str) -> "Source":
        """The same source, narrowed to a table or a split."""
        return Source(f"{self.label}, {detail}")

    def __str__(self) -> str:
        return self.label


Source.THESIS = Source.paper("the thesis")
Source.BENCHMARK = Source("■ Computed on the everyday benchmark")
Source.PHRASEBOOK = Source.live("the phrasebook")


def label_of(source: Source) -> str:
    if not isinstance(source, Source):
        raise KmrError("give a source: Source.THESIS, Source.BENCHMARK or Source.PHRASEBOOK")
    return source.label
