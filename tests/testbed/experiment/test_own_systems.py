"""A user's own reorderer, tagger and aligner, on a cache that must never confuse them."""

import json
import subprocess
import sys
import threading
from dataclasses import replace
from types import SimpleNamespace

import pytest

import kmr
from kmr import KmrError, Reordering, Sentence, System
from kmr.testbed.caching.fingerprints import code_digest
from kmr.testbed.experiment.learned import gain_rules

QUICK = kmr.Settings(aligner="fast_align", distortions=(0,))
SCHOOL = Sentence.parse("학교|NNG 에|JKB 가|VV")


class Rotate:
    def __init__(self, steps):
        self.steps = steps

    def reorder(self, sentence):
        order = list(range(len(sentence)))
        return Reordering(sentence, order[self.steps :] + order[: self.steps])


def syllables(line):
    return [(letter, "NA") for letter in line.replace(" ", "")]


def diagonal(korean, english):
    pairs = zip(korean, english, strict=True)
    return [[(n, n * len(en) // len(ko)) for n in range(len(ko))] for ko, en in pairs]


def lines(corpus, systems, settings=QUICK):
    table = kmr.translations(corpus, systems, settings)
    return {name: list(rows.translation) for name, rows in table.groupby("system")}


def test_edited_links_do_not_reach_another_study(tmp_path, monkeypatch):
    monkeypatch.setenv("KMR_CACHE", str(tmp_path))
    edited = kmr.Study.of("phrasebook")
    for links in edited.links:
        links.clear()
    from_no_links = gain_rules(edited), kmr.induce(edited)
    study = kmr.Study.of("phrasebook")
    later = gain_rules(study), kmr.induce(study)
    clean = kmr.Study(study.corpus, cache=kmr.Cache(tmp_path / "clean"))
    assert later == (gain_rules(clean), kmr.induce(clean))
    assert all(ours != theirs for ours, theirs in zip(later, from_no_links, strict=True))


def test_an_edit_after_learning_is_not_answered_from_the_cache():
    study = kmr.Study.of("phrasebook")
    before = len(kmr.train(study).translator.table)
    study.links[0].clear()
    assert len(kmr.train(study).translator.table) < before


def test_a_constant_changed_in_memory_does_not_meet_the_cache(small_corpus, monkeypatch):
    study = kmr.Study.of(small_corpus, QUICK)
    usual = gain_rules(study)
    monkeypatch.setattr("kmr.testbed.reorderers.gain.MIN_GAIN", 10**6)
    assert usual and not gain_rules(study)


def test_a_stage_depends_on_the_code_that_it_imports_and_on_no_other():
    gain = "testbed/reorderers/gain"
    assert code_digest([gain]) == code_digest([gain, "rules/movements", "sentence"])
    assert code_digest([gain]) != code_digest([gain, "testbed/translators/smt"])


def test_a_redefined_system_is_not_answered_by_its_name(small_corpus, monkeypatch):
    ours = lines(small_corpus, "base,thesis")
    assert ours["base"] != ours["thesis"]
    for name in ours:
        monkeypatch.setitem(kmr.SYSTEMS, "mine", kmr.SYSTEMS[name])
        assert lines(small_corpus, "mine")["mine"] == ours[name]


def test_a_reorderer_is_judged_by_what_it_does_today(small_corpus):
    mine, base = Rotate(0), lines(small_corpus, "base")["base"]
    assert lines(small_corpus, {"mine": mine})["mine"] == base
    mine.steps = 1
    assert lines(small_corpus, {"mine": mine})["mine"] != base
    patched = kmr.RuleReorderer([])
    patched.reorder = mine.reorder
    assert lines(small_corpus, {"mine": patched}) == lines(small_corpus, {"mine": mine})


@pytest.mark.parametrize("kind", [kmr.RuleReorderer, kmr.PrecedenceReorderer])
def test_new_rules_in_one_of_our_reorderers_take_effect(small_corpus, kind):
    edited = kind()
    edited.rules = edited.rules[:7]
    found = lines(small_corpus, {"edited": edited, "all": kind()})
    assert found["edited"] != found["all"]
    assert edited.reorder(SCHOOL) == kind(kind().rules[:7]).reorder(SCHOOL)


def test_one_systems_edit_does_not_reach_the_next(small_corpus):
    def learn(study):
        for links in study.links:
            del links[1:]
        return Rotate(0)

    found = lines(small_corpus, {"mine": System(reorderer=learn), "base": "base"})
    assert found["mine"] != found["base"] == lines(small_corpus, "base")["base"]


def test_a_system_may_train_in_its_own_way(small_corpus):
    class AsThesis(System):
        def train(self, study):
            return kmr.train(study, "thesis")

    found = lines(small_corpus, {"mine": AsThesis(), "thesis": "thesis"})
    assert found["mine"] == found["thesis"]


def test_an_own_translator_is_never_answered_from_the_cache(small_corpus):
    class Parrot:
        def translate_best_of(self, alternatives, limit):
            return [SimpleNamespace(tokens=[said[-1]], alternative=0) for _ in alternatives]

        def save(self, folder):
            pass

    said = []
    for word in "yes", "no":
        said.append(word)
        found = lines(small_corpus, {"mine": System(translator=lambda study: Parrot())})
        assert set(found["mine"]) == {word.title()}


def test_a_change_that_touches_only_held_out_sentences_is_seen(small_corpus):
    held_out = set(kmr.Study.of(small_corpus).test.korean)

    def mine(sentence):
        return range(len(sentence))[:: -1 if sentence in held_out else 1]

    found = lines(small_corpus, {"base": "base", "mine": mine})
    assert found["mine"] != found["base"]


def test_a_model_behind_own_objects_holds_no_code_and_asks_for_them(small_corpus, tmp_path):
    mine = System(reorderer=Rotate(1), tagger=syllables, aligner=diagonal)
    results = kmr.run(small_corpus, {"base": "base", "mine": mine}, QUICK, output=tmp_path)
    assert results.set_index("system").loc["mine", ["gain_low", "p_value"]].notna().all()
    assert json.loads((tmp_path / "run.json").read_bytes())["aligners"] == {"mine": "diagonal"}
    assert {path.suffix for path in (tmp_path / "mine").iterdir()} == {".json", ".npz", ".en"}
    with pytest.raises(KmrError, match="your own reorderer Rotate and tagger syllables"):
        kmr.Model.load(tmp_path / "mine")
    model = kmr.Model.load(tmp_path / "mine", reorderer=Rotate(1), tagger=syllables)
    korean = [pair.korean for pair in kmr.load_corpus(small_corpus).test]
    written = (tmp_path / "mine/test.dl0.en").read_text("utf-8").splitlines()
    assert model.translate(korean, 0) == written
    model.save(tmp_path / "again")
    with pytest.warns(UserWarning, match="Rotate, not RuleReorderer"):
        kmr.Model.load(tmp_path / "again", reorderer=kmr.RuleReorderer(), tagger=syllables)
    with pytest.raises(KmrError, match="give it none"):
        kmr.Model.load(tmp_path / "base", reorderer=Rotate(1))


def test_own_parts_that_do_as_ours_do_give_our_translations(small_corpus):
    systems = {
        "base": "base",
        "tagger": System(tagger=lambda line: str(kmr.clean_up(kmr.tag(line)))),
        "aligner": System(aligner=lambda ko, en: kmr.align_corpus(ko, en, "fast_align")),
        "diagonal": System(aligner=diagonal),
    }
    corpus = kmr.load_corpus(small_corpus)
    tagged = [
        [p._replace(tagged=kmr.tag(p.korean)) for p in x] for x in (corpus.train, corpus.test)
    ]
    found = lines(replace(corpus, train=tagged[0], test=tagged[1]), systems)
    assert found["base"] == found["tagger"] == found["aligner"] != found["diagonal"]


# As in a notebook, nothing here can be imported by a worker.
IN_A_NOTEBOOK = """
import sys, kmr
from distributed import LocalCluster
class Backwards:
    def reorder(self, sentence):
        return kmr.Reordering(sentence, range(len(sentence))[::-1])
systems = {"base": "base", "mine": Backwards(), "words": kmr.System(
    tagger=lambda line: [(word, "NA") for word in line.split()],
    aligner=lambda korean, english: [[(0, 0)] for _ in korean])}
def run(executor):
    settings = kmr.Settings(aligner="fast_align", distortions=(0,))
    return kmr.run(sys.argv[1], systems, settings, executor=executor)
with kmr.showing_progress():
    with kmr.local_processes(2) as pool:
        local = run(pool)
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        with kmr.dask_cluster(cluster.scheduler_address) as pool:
            assert run(pool).equals(local)
assert run(None).equals(local) and local.bleu.nunique() == 3
"""


def test_own_objects_travel_to_local_processes_and_to_dask(small_corpus, tmp_path, monkeypatch):
    monkeypatch.setenv("KMR_CACHE", str(tmp_path))
    command = [sys.executable, "-c", IN_A_NOTEBOOK, small_corpus]
    found = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert found.returncode == 0, found.stderr
    assert found.stderr.count("Finished mine") == found.stderr.count("Finished words") == 2


def test_an_object_that_cannot_travel_runs_here(small_corpus, capsys):
    mine = Rotate(1)
    mine.lock = threading.Lock()
    with kmr.local_processes(2) as pool, kmr.showing_progress():
        assert len(kmr.run(small_corpus, {"mine": mine}, QUICK, executor=pool)) == 1
    assert "mine cannot be sent to a worker" in capsys.readouterr().err


@pytest.mark.parametrize("order", [(0, 0, 0), (0, 3), (-1, 0), (0.5,), ("학교",)])
def test_an_order_that_is_no_permutation_is_refused(order):
    with pytest.raises(KmrError, match="no order of 3 morphemes"):
        Reordering(SCHOOL, order)


@pytest.mark.parametrize(
    ("systems", "message"),
    [
        ([Rotate(1)], "give each system of your own a name"),
        ({"mine": Rotate}, r"Rotate\(\)"),
        ({"mine": 3}, "has the method reorder"),
        ({"mine": "ablations"}, "a group"),
        ({"mine": lambda sentence: None}, "must return kmr.Reordering"),
        ({"mine": lambda sentence: Reordering(SCHOOL, (0,))}, "another sentence"),
        ({"mine": System(tagger=str.split)}, "a morpheme is a pair"),
        ({"mine": System(analysis=lambda lines: [])}, "gave 0 sentences"),
        ({"mine": System(aligner=lambda ko, en: [])}, "links for 0 of"),
        ({"mine": System(aligner=lambda ko, en: [[(0, 99)] for _ in ko])}, "in pair 1"),
        ({"mine": System(aligner=lambda ko, en: ["0-0" for _ in ko])}, "each pair's links"),
        ({"../mine": "base"}, "rename it"),
        ({"aux": "base"}, "rename it"),
        ({"mine": "base", "Mine": "thesis"}, "rename it"),
    ],
)
def test_a_mistake_gets_its_cause(small_corpus, tmp_path, systems, message):
    with pytest.raises(KmrError, match=message):
        kmr.run(small_corpus, systems, QUICK, output=tmp_path)


def test_word_order_puts_reorderers_between_base_and_the_oracle():
    study = kmr.Study.of("phrasebook")
    tau = kmr.word_order(study, {"base": "base", "mine": kmr.PrecedenceReorderer()}, "train")
    assert list(tau.sort_values("kendall_tau").system) == ["base", "mine", "oracle"]
    assert tau.kendall_tau.max() == 1
