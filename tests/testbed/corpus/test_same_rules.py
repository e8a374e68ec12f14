"""However a corpus was saved, the same rules come out of it."""

from kmr.testbed.corpus import load_corpus
from kmr.testbed.experiment.learned import induced_rules
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study


def test_every_format_and_encoding_gives_the_same_induced_rules(raw_sources, tagged_sources):
    rules = {
        name: induced_rules(Study(load_corpus(source), Settings(aligner="fast_align")))
        for sources in (raw_sources, tagged_sources)
        for name, source in sources.items()
    }
    assert len(rules) > 60
    (only,) = set(rules.values())
    assert len(only) > 20
