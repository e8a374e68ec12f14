"""The related papers side by side: each one's idea, its own figure, and ours."""

import pandas as pd

from kmr._support.resources import DATA
from kmr.display.tables import _gain
from kmr.testbed.reports import measured
from kmr.testbed.reports.moon_lee import labelled_sample


def related_papers() -> pd.DataFrame:
    """One row for each related paper. Its figure is quoted; ours is on another corpus."""
    return pd.DataFrame(row() for row in (li, moon_lee, kim, choi))


def li() -> dict[str, str]:
    theirs = pd.read_csv(DATA / "related" / "li-table-2.csv", index_col="system").bleu
    ours = measured("li-everyday").query("part == 'test'").set_index("system").bleu

    def steps(bleu: pd.Series) -> str:
        split, rest = bleu["base"] - bleu["li-words"], bleu["li-two-tables"] - bleu["base"]
        return f"BLEU {split:+.2f} from morphemes, {rest:+.2f} from two passes and two tables"

    return {
        "paper": "Li, Wong and Chao (2013)",
        "idea": "Split words into morphemes; align, sort by the links, and align again",
        "its_figure": f"{steps(theirs)} (Korean to Chinese)",
        "our_figure": f"{steps(ours)} (everyday)",
        "notebook": "related/li-wong-chao.ipynb",
    }


def moon_lee() -> dict[str, str]:
    theirs = pd.read_csv(DATA / "related" / "moon-lee-table-3.csv", index_col="type").loc["total"]
    work = measured("moon-lee-recognition").set_index("type").loc["total"]
    scores = measured("moon-lee-everyday").query("part == 'test' and distortion == 6")
    fused = scores.set_index("system").loc["units"]
    return {
        "paper": "Moon and Lee",
        "idea": "Recognise multi-word units, even with gaps, and translate each as one word",
        "its_figure": f"{theirs.accuracy_percent}% accuracy, "
        f"{theirs.comparisons} comparisons a morpheme (Korean to Japanese)",
        "our_figure": f"{labelled_sample().correct.mean():.1%} precision (model-labelled, "
        f"phrasebook); {work.comparisons / work.morphemes:.2f} comparisons a morpheme and "
        f"BLEU {_gain(fused)} on top of gain (everyday)",
        "notebook": "related/moon-lee.ipynb",
    }


def kim() -> dict[str, str]:
    his = pd.read_csv(DATA / "related" / "kim-accuracy.csv", index_col="data").untrained
    cut = measured("kim-errors").query("part == 'test'").groupby("analysis").sum(numeric_only=True)
    accuracy = 1 - (cut.missed + cut.wrongly_cut) / cut.needed
    gain = measured("kim-bleu").query("part == 'test'").set_index("system").gain
    return {
        "paper": "Kim (1998)",
        "idea": "Strip suffixes in three layers, with no dictionary of stems",
        "its_figure": f"{his['COBC']:.0%} and {his['MUC-II']:.0%} of words cut rightly in two new "
        "military domains",
        "our_figure": f"{accuracy['extended suffixes']:.0%} on JHE and KAIST (Kiwi: "
        f"{accuracy['Kiwi']:.0%}); {gain['extended suffixes']:+.1f} BLEU against Kiwi",
        "notebook": "related/kim.ipynb",
    }


def choi() -> dict[str, str]:
    theirs = pd.read_csv(DATA / "related" / "choi-figures.csv", index_col="measure").value
    domains = measured("choi-domains")
    ours = domains.query("side == 'English' and domain == 'all'").iloc[0]
    corpora = len(set(domains.domain) - {"all"})
    hybrid = measured("enko-scores").query("system == 'fromto-hybrid' and distortion == 6").iloc[0]
    return {
        "paper": "Choi et al. (1998)",
        "idea": "English to Korean by a parser and transfer, with domains and compound units",
        "its_figure": f"Domain in the top one {theirs['domain top-1 accuracy']:.0%}, top two "
        f"{theirs['domain top-2 accuracy']:.0%}, of 25",
        "our_figure": f"{ours.top_1:.0%} and {ours.top_2:.0%}, of {corpora} corpora; its grammar's "
        f"order gives {hybrid.chrf_gain:+.1f} chrF (everyday)",
        "notebook": "related/choi.ipynb",
    }
