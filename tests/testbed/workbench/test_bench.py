import re

import pandas as pd
import pytest
from sacrebleu import sentence_bleu

import kmr
from kmr.errors import KmrError
from kmr.testbed.reorderers.precedence.names import read_word
from kmr.testbed.reorderers.rule_files import parse_reorderer, read_reorderer
from kmr.testbed.studies.settings import Settings
from kmr.testbed.studies.study import Study
from kmr.testbed.workbench import START, Bench, attempts, order_score
from kmr.testbed.workbench.bench import FENCES
from kmr.testbed.workbench.constructions import GapConstructions, _typeable, ranked
from kmr.testbed.workbench.order_score import OrderScorer


@pytest.fixture(scope="module")
def study():
    return Study.of("phrasebook")


@pytest.fixture
def bench(study, monkeypatch):
    """On a sample, which keeps these tests quick."""
    monkeypatch.setattr(order_score, "MORPHEMES", 2000)
    return Bench(corpus=study)


@pytest.mark.parametrize(
    "rules", [START, f"{START}\nJKO _ swap 30\nJX _ keep 40\nJKO drop", "에|JKB -> E()%SPN"]
)
def test_a_promised_rise_is_what_the_reorderer_then_gives(bench, study, rules):
    bench.edit(rules)
    ranking, score = bench.constructions(3, hints=True), OrderScorer.for_study(study)
    assert ranking.rise.is_monotonic_decreasing and len(ranking) == 3
    options = bench.options(ranking.construction[0])
    for rule, rise in [*ranking[["hint", "rise"]].values, *options[["rule", "rise"]].values]:
        assert score(parse_reorderer(f"{rules}\n{rule}")) == pytest.approx(bench.score + rise)
    assert all(row.hint.startswith(row.construction) for row in ranking.itertuples())


def test_two_names_for_the_same_gaps_are_ranked_once(bench, study):
    gaps, names = GapConstructions(OrderScorer.for_study(study)), ["JKO _", "를|JKO _", "_ ㄹ|ETM"]
    trials = [gaps.trials(bench.reorderer, name)[0] for name in names]
    assert {trial.name for trial in ranked(trials, 3)} == {"JKO _", "_ ㄹ|ETM"}


def test_every_particle_and_ending_gets_a_name_that_rules_read_back(study):
    for morpheme in {m for each in study.train.korean for m in each if m.functional}:
        assert read_word(_typeable(morpheme)).fits(morpheme)


def test_examples_have_the_construction_where_they_say(bench):
    examples = bench.examples("object-particle _", 5)
    for row in examples.itertuples():
        assert bench.sentence(row.sentence)[row.position].tag == "JKO"
        assert "(object) _ " in row.korean and row.english == bench.english(row.sentence)
    assert len(examples) == 5
    assert bench.examples("calling-particle _ ellipsis").empty
    with pytest.raises(KmrError, match="not a kind of gap"):
        bench.examples("object-particle")


def test_an_edit_is_compared_with_the_one_before_and_can_be_undone(bench):
    start = bench.score
    bench.add("object-particle _ swap 7")
    changes, swapped = bench.changes(2), bench.score
    assert list(changes.effect) == ["better", "better", "worse", "worse"]
    assert list(changes.change > 0) == [True, True, False, False]
    assert changes.change[0] == bench.changes(None).change.max()
    assert all("(object)" in row.before != row.after for row in changes.itertuples())

    bench.add("object-particle _ swap 7")
    with pytest.raises(KmrError, match="Your rules, line 2: expected keep, swap or drop"):
        bench.edit("\n    # mine\n    banana")
    assert (bench.previous_score, bench.score) == (start, swapped)
    bench.undo()
    bench.undo()
    assert (bench.rules, bench.score) == (START, start)


def test_firing_says_which_rule_is_outranked_in_either_notation(bench):
    bench.edit("object-particle _ swap 7  # mine\nparticle _ keep 8\nJKV _ SE keep 3")
    firing = bench.firing()
    assert firing.rule[0] == "object-particle _ swap 7"
    assert list(firing.note) == ["outranked always, mostly by line 2", "", "never fires"]
    assert firing.fits[0] > firing.decides[0] == 0
    bench.edit("도|JX -> E()%SPN\n도|JX -> E()%UNM\n를|JKO -> E()%DEL")
    notes = ["", "outranked always, mostly by line 1", "only BLEU can judge a deletion"]
    assert list(bench.firing().note) == notes


def test_search_covers_the_whole_corpus_by_every_kind_of_name(bench, study):
    schools = {n for n, each in enumerate(study.train.korean) if ("학교", "NNG") in each}
    for query in ("hakgyo", "학교", "Hakgyo|nng", "학교|NNG"):
        assert set(bench.search(query, None).sentence) == schools
    assert schools <= set(bench.search("school", None).sentence)
    objects = sum(any(m.tag == "JKO" for m in each) for each in study.train.korean)
    assert {bench.search(q).attrs["found"] for q in ("JKO", "object-particle")} == {objects}
    assert bench.search("forgot my room").english[0] == "I forgot my room number."
    assert bench.search("zzz").empty and bench.search("([").empty


def test_a_sample_says_so(bench):
    assert bench.firing().attrs["scope"].startswith("a random sample (seed 1) of ")
    with pytest.raises(KmrError, match="numbered from 0"):
        bench.sentence(-1)


def test_pasted_tagged_text_is_not_tagged_again(bench):
    bench.add("JKO _ swap 7")
    assert str(bench.reorder("책/NNG+을/JKO 읽/VV+어요/EF+./SF")).startswith("읽|VV 어요|EF 책|NNG")


def test_saving_never_overwrites_other_work(bench, study, tmp_path):
    mine, second = tmp_path / "my.rules", tmp_path / "my-2.rules"
    mine.write_bytes("# 어제의 규칙".encode("cp949"))
    assert bench.save(mine) == second
    bench.add("JKO _ swap 7  # why")
    assert bench.save(mine) == second
    assert second.read_text("utf-8").endswith("JKO _ swap 7  # why\n")
    assert read_reorderer(second).rules == bench.reorderer.rules
    assert Bench(str(second), study).score == bench.score

    second.write_text("JKB _ swap 7  # edited elsewhere", "utf-8")
    assert bench.save(mine) == tmp_path / "my-3.rules"
    assert mine.read_bytes().decode("cp949") == "# 어제의 규칙"
    assert "elsewhere" in second.read_text("utf-8")
    with pytest.raises(KmrError, match="is a folder"):
        bench.save(tmp_path)
    with pytest.raises(KmrError, match="missing"):
        Bench("missing.rules", study)


def test_following_the_ranking_wins_on_the_phrasebook(study):
    bench = Bench(corpus=study)
    for _ in range(5):
        bench.add(bench.constructions(1, hints=True).hint[0])
    (attempt,) = bench.bleu().itertuples()
    assert attempt.gain > attempt.gain_low > 0 and attempt.verdict == "clear gain"
    bench.add("# the same rules")
    assert list(bench.bleu().attempt) == list(bench.history().attempt) == [1]


@pytest.mark.parametrize("rules", [START, f"{START}\nJKO _ swap 5\nJKB _ swap 5"])
def test_a_clue_bounds_the_best_strength_but_holds_no_rule_to_copy(bench, rules):
    bench.edit(rules)
    strengths = {f"line {rule.line}": rule.strength for rule in bench.reorderer.rules}
    strengths["a gap that no rule fits"] = 2
    for name in bench.constructions().construction:
        clue, best = bench.clue(name), int(bench.hint(name).split()[-1])
        assert not re.search("swap|keep", clue)
        bounds = re.findall(f"(stronger|weaker) than ({'|'.join(strengths)})", clue)
        assert bounds
        for way, mark in bounds:
            assert best > strengths[mark] if way == "stronger" else best < strengths[mark]


def test_a_clue_in_the_thesis_s_notation_leaves_three_movements(bench):
    bench.edit("에|JKB -> E()%SPN")
    for name in ("ㄹ|ETM -> E()", "면|EC -> E()"):
        choices = re.findall("%[A-Z]+", bench.clue(name))
        assert len(choices) == 3 and bench.hint(name)[-4:] in choices


def test_an_attempt_is_compared_with_the_last_one_and_the_starter_rules(small_corpus):
    bench = Bench(corpus=Study.of(small_corpus))
    bench._examiner.folds = 2
    bench.add("JKO _ swap 7")
    first = bench.reorderer
    assert list(bench.comparisons().against) == ["no rules", "the starter rules"]
    assert bench.helped_and_hurt().attrs["against"] == "no rules"

    bench.add("_ JKB swap 3\nJKB _ swap 7")
    found = bench.comparisons().set_index("against")
    systems = {"base": "base", "first": first, "starter": "starter", "mine": bench.reorderer}
    lines = kmr.translations(small_corpus, systems, bench._examiner.settings, folds=2)
    gains = ["gain", "gain_low", "gain_high"]
    for name, rival in ("attempt 1", "first"), ("the starter rules", "starter"):
        expected = kmr.compare(lines[lines.system.isin([rival, "mine"])], rival).iloc[1]
        assert list(found.loc[name, gains]) == pytest.approx(list(expected[gains]))
    assert list(found.loc["no rules", gains]) == pytest.approx(list(bench.bleu()[gains].iloc[0]))

    changed, every = bench.helped_and_hurt(2), bench.helped_and_hurt(None)
    assert list(changed.effect) == ["helped", "helped", "hurt", "hurt"]
    assert list(changed.change[::2]) == [every.change.max(), every.change.min()]
    assert len(every) == changed.attrs["helped"] + changed.attrs["hurt"]
    for row in changed.itertuples():
        theirs = lines[lines.korean == row.korean].set_index("system").translation
        assert (row.before, row.after) == (theirs["first"], theirs["mine"])
        before, after = (
            sentence_bleu(line, [row.reference], "add-k", lowercase=True).score
            for line in (row.before, row.after)
        )
        assert row.change == pytest.approx(after - before)


def test_the_fair_test_runs_the_fair_protocol_on_what_an_attempt_translates(bench, monkeypatch):
    def run(corpus, systems, settings, folds):
        assert (corpus, systems["yours"], folds) == (bench.study.corpus, bench.reorderer, 5)
        assert settings == Settings.of_protocol("fair")
        rows = [("base", 12, 20, None, None, None), ("yours", 6, 21, 1, 0.2, 1.8)]
        return pd.DataFrame(rows, columns=["system", "distortion", "bleu", *attempts._GAIN])

    monkeypatch.setattr(attempts, "run", run)  # the real one takes minutes
    assert list(bench.fair_test().verdict) == ["", "clear gain"]


def test_another_corpus_keeps_its_test_set_untouched(study, tmp_path):
    file = tmp_path / "mine.tsv"
    rows = zip(study.train.korean[:120], study.train.pairs, strict=False)
    file.write_text("".join(f"{korean}\t{pair.english}\n" for korean, pair in rows), "utf-8")
    in_step = Settings(aligner=lambda korean, english: [[(0, 0)] for _ in korean])  # a quick one
    bench = Bench("starter", Study.of(file, in_step))
    corpus, seen = bench.study.corpus, set(bench.translations().reference)
    assert seen == {pair.english for pair in corpus.train + corpus.tune}
    assert corpus.test and not seen & {pair.english for pair in corpus.test}
    assert "untouched test set" in bench.caution
    assert FENCES in Bench(corpus=bench.study).rules
