from dataclasses import replace

import kmr
from kmr._support.progress import showing_progress
from kmr.testbed.aligners.aligner import align
from kmr.testbed.caching.cache import Cache
from kmr.testbed.corpus import Pair, read_pairs
from kmr.testbed.experiment.training import reordered, train_with
from kmr.testbed.models.analysers import morphemes
from kmr.testbed.studies import phrasebook
from kmr.testbed.studies.folds import fold_studies
from kmr.testbed.studies.study import Part, Study
from kmr.testbed.translators.smt import train_phrase_table


def test_fresh_tagging_agrees_with_the_committed_tags():
    lines = [pair.korean for pair in read_pairs("phrasebook")[0]]
    assert len(lines) >= 1500
    same = [a == b for a, b in zip(morphemes(lines), phrasebook.stored_tags(lines), strict=True)]
    assert sum(same) >= 0.98 * len(lines)  # Kiwi's arithmetic differs a little between CPUs


def test_the_committed_links_are_used_and_agree_with_fresh_ones(monkeypatch):
    study = Study.of("phrasebook")
    monkeypatch.setattr("kmr.testbed.studies.study.align", None)
    assert all(fold.packed_links for fold in fold_studies(study, phrasebook.FOLDS))
    fresh = align(study.train.source(), study.train.target).links()
    common = sum(len(set(a) & set(b)) for a, b in zip(study.links, fresh, strict=True))
    assert common >= 0.75 * sum(map(len, fresh))  # another CPU may sample as another seed would


def test_a_pair_too_long_to_train_on_is_dropped_and_counted(small_corpus, capsys):
    corpus = kmr.load_corpus(small_corpus)
    long = Pair("", "water", kmr.Sentence.parse("물|NNG " * 101), record=300)
    study = Study(replace(corpus, train=[*corpus.train, long]))
    with showing_progress():
        assert study.train.pairs == corpus.train
        assert all(fold.train for fold in fold_studies(study, 3))
    assert capsys.readouterr().err.count("1 from training, over 100 tokens long: pair 301") == 1


def test_no_system_sees_the_english_of_the_test_set(small_corpus, tmp_path, monkeypatch):
    corpus = kmr.load_corpus(small_corpus)
    blind = replace(corpus, test=[pair._replace(english="hidden") for pair in corpus.test])
    systems, settings = ["induced", "best"], kmr.Settings(aligner="fast_align", distortions=(6,))
    for name, each in ("seen", corpus), ("blind", blind):
        monkeypatch.setenv("KMR_CACHE", str(tmp_path / f"{name}-cache"))  # or both get one model
        kmr.run(each, systems, settings, output=tmp_path / name)
    for system in systems:
        for seen in (tmp_path / "seen" / system).iterdir():
            assert seen.read_bytes() == (tmp_path / "blind" / system / seen.name).read_bytes()


def test_a_study_gives_plain_lists_whether_fresh_or_cached(small_corpus, tmp_path, capsys):
    corpus = kmr.load_corpus(small_corpus)
    corpus.train.append(Pair("새 문장을 씁니다", "I'm writing a NEW sentence"))
    settings = kmr.Settings(aligner="fast_align")
    fresh, cached = (Study(corpus, settings, Cache(tmp_path)) for _ in range(2))
    with showing_progress():
        assert (fresh.train, fresh.links) == (cached.train, cached.links)
    assert "tagging: cached\nalignment: cached\nlinks: cached" in capsys.readouterr().err
    assert {type(column) for column in [*cached.train, cached.links]} == {list}
    assert str(cached.train.korean[-1]) == "새|MM 문장|NNG 을|JKO 쓰|VV ㅂ니다|EF .|SF"
    assert cached.train.target[-1] == ["i", "'m", "writing", "a", "new", "sentence", "."]
    assert cached.packed("train").source == cached.train.source()


def test_a_change_to_a_studys_lists_reaches_the_model(small_corpus):
    study = Study.of(small_corpus, kmr.Settings(aligner="fast_align"))
    study.train = Part._make(column[:50] for column in study.train)
    assert len(study.links) == 50
    for links in study.links:
        links[:] = [(0, 0)]
    bitext = reordered(study, kmr.RuleReorderer([]))
    assert bitext == (study.train.source(), study.train.target, [[(0, 0)]] * 50)
    assert {type(column) for column in bitext} == {list}
    model = train_with(study, kmr.RuleReorderer([]))
    assert len(model.translator.table) == len(train_phrase_table(*bitext))
    assert model.translate_tagged(iter(study.test.korean)) == model.translate_tagged(
        study.test.korean
    )


def test_a_subclass_can_bring_its_own_links(small_corpus):
    class FirstWords(Study):
        def link(self, source, target):
            return [[(0, 0)] for _ in source]

    study = FirstWords(kmr.load_corpus(small_corpus))
    assert study.packed_links == [[(0, 0)]] * len(study.corpus.train)
