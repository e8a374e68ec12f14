"""Where the numbers of a chart or a table come from. The three kinds are never mixed unlabelled."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from kmr.errors import KmrError

if TYPE_CHECKING:
    from kmr.testbed.studies.study import Study

LIVE = "● Computed live."  # under the diagram of one sentence


@dataclass(frozen=True)
class Origin:
    """Quoted from a paper, computed earlier on a public corpus, or computed by the cell itself.

    >>> print(Origin.THESIS.at("Table 23"), Origin.corpus("news"), Origin.PHRASEBOOK, sep="\\n")
    ○ Quoted from the thesis, Table 23
    ■ Computed on the news corpus
    ● Computed live on the phrasebook
    """

    label: str

    THESIS: ClassVar["Origin"]
    BENCHMARK: ClassVar["Origin"]
    PHRASEBOOK: ClassVar["Origin"]

    @classmethod
    def paper(cls, name: str) -> "Origin":
        return cls(f"○ Quoted from {name}")

    @classmethod
    def corpus(cls, name: str) -> "Origin":
        return cls(f"■ Computed on the {name} corpus")

    @classmethod
    def live(cls, what: str) -> "Origin":
        return cls(f"● Computed live on {what}")

    @classmethod
    def of(cls, study: "Study") -> "Origin":
        """Label what a cell computes from a study, with the name of that study's corpus."""
        name = study.corpus.name
        return cls.PHRASEBOOK if name == "phrasebook" else cls.live(name)

    def at(self, detail: str) -> "Origin":
        """The same source, narrowed to a table or a split."""
        return Origin(f"{self.label}, {detail}")

    def __str__(self) -> str:
        return self.label


Origin.THESIS = Origin.paper("the thesis")
Origin.BENCHMARK = Origin("■ Computed on the everyday benchmark")
Origin.PHRASEBOOK = Origin.live("the phrasebook")
Source = Origin  # its earlier name


def label_of(source: Origin) -> str:
    if not isinstance(source, Origin):
        raise KmrError("give a source: Origin.THESIS, Origin.BENCHMARK or Origin.PHRASEBOOK")
    return source.label
