"""Moon and Lee's Table 3 on our corpora, and what their units do to BLEU."""

import random

import pandas as pd

from kmr._support.lazy import lazy_function
from kmr._support.resources import DATA
from kmr.testbed.related.moon_lee import Recogniser, UnitType, mine_units, starter_units
from kmr.testbed.related.systems import learned_units
from kmr.testbed.reports.corpora import everyday, everyday_study
from kmr.testbed.reports.rivals import against_rivals
from kmr.testbed.studies.study import Study

RIVALS = {"base": "", "units-unmoved": "base", "gain": "base", "units": "gain"}
SAMPLE_SIZE = 200


def on_everyday() -> pd.DataFrame:
    return against_rivals(everyday(), RIVALS, (0, 6))


def recognition() -> pd.DataFrame:
    """The work of recognising the test set's units, by type. `wasted` went on failed attempts."""
    study = everyday_study()
    recogniser = Recogniser(learned_units(study))
    attempts = [each for sentence in study.test.korean for each in recogniser.attempts(sentence)]
    rows = []
    for name, types in [*((str(each), [each]) for each in UnitType), ("total", list(UnitType))]:
        units = [unit for unit in recogniser.units if unit.type in types]
        tried = [(match, won) for match, won in attempts if match.unit.type in types]
        found = [match for match, won in tried if won]
        rows.append(
            {
                "type": name,
                "starter_units": sum(unit in starter_units() for unit in units),
                "mined_units": sum(unit not in starter_units() for unit in units),
                "recognised": len(found),
                "with_gap": sum(
                    m.positions[-1] - m.positions[0] >= len(m.positions) for m in found
                ),
                "morphemes": sum(len(match.positions) for match in found),
                "comparisons": sum(match.comparisons for match in found),
                "wasted": sum(match.comparisons for match, won in tried if not won),
            }
        )
    return pd.DataFrame(rows)


def draw_sample() -> pd.DataFrame:
    """Recognitions to label, at random. They are the phrasebook's, whose text may be committed."""
    study = Study.of("phrasebook")
    train = study.train
    recogniser = Recogniser(
        [*starter_units(), *mine_units(train.korean, train.target, study.links)]
    )
    rows = [
        {
            "english": pair.english,
            "tagged": str(sentence),
            "unit": str(match.unit),
            "type": str(match.unit.type),
            "origin": "starter" if match.unit in starter_units() else "mined",
            "positions": " ".join(map(str, match.positions)),
        }
        for pair, sentence in zip(train.pairs, train.korean, strict=True)
        for match in recogniser.recognise(sentence)
    ]
    return pd.DataFrame(random.Random(1).sample(rows, SAMPLE_SIZE))


def labelled_sample() -> pd.DataFrame:
    """What `draw_sample` gave, model-labelled: `correct`, and a `note` on each error."""
    path = DATA / "related" / "moon-lee-sample.tsv"
    return pd.read_csv(path, sep="\t", keep_default_na=False)


summary = lazy_function("kmr.display.papers:moon_lee")  # where release 1.0 had it
TABLES = {"moon-lee-everyday": on_everyday, "moon-lee-recognition": recognition}
