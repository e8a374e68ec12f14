"""`--lm-text`: more English for the language model, which must never hold a reference."""

import gzip
import pickle
from dataclasses import replace

import pytest

import kmr
from kmr.testbed.studies.folds import fold_studies

QUICK = kmr.Settings(aligner="fast_align", distortions=(6,))
MORE = "The café doesn’t open today.\n\nZebras drink water.\n"


@pytest.mark.parametrize(
    "content",
    [MORE.encode(), MORE.encode("utf-16"), gzip.compress(MORE.replace("\n", "\r\n").encode())],
    ids=["utf-8", "utf-16", "gzip"],
)
def test_the_model_is_that_of_the_training_english_and_the_file(small_corpus, write, content):
    study = kmr.Study.of(small_corpus, replace(QUICK, lm_text=write("more.en", content)))
    more = ["the café does n't open today .".split(), "zebras drink water .".split()]  # noqa: SIM905
    expected = kmr.train_language_model(study.train.target + more)
    assert study.language_model.words == expected.words
    assert list(study.language_model.log_probabilities) == list(expected.log_probabilities)


def test_references_are_left_out_and_counted(kmr_command, small_corpus, write, tmp_path):
    corpus = kmr.load_corpus(small_corpus)
    held_out = corpus.tune + corpus.test
    shouted = "".join(f"{' '.join(kmr.tokenize(pair.english)).upper()} !\n" for pair in held_out)
    options = "--systems", "base", "--aligner", "fast_align"
    kmr_command("run", small_corpus, *options, "-o", tmp_path / "plain")
    leak = "--lm-text", write("leak.en", shouted)
    said = kmr_command("run", small_corpus, *options, *leak, "-o", tmp_path / "leaky").err
    assert f"0 more lines; {len(held_out)} " in said
    for name in "test.dl6.en", "language-model.npz":
        assert (
            len({(tmp_path / run / "base" / name).read_bytes() for run in ("plain", "leaky")}) == 1
        )


def test_each_fold_leaves_out_its_own_references(small_corpus, write):
    corpus = kmr.load_corpus(small_corpus)
    every = write("all.en", "".join(f"{pair.english}\n" for pair in corpus.train))
    plain, fed = (
        fold_studies(kmr.Study(corpus, replace(QUICK, lm_text=files)), 2) for files in ([], [every])
    )
    for before, after in zip(plain, fed, strict=True):
        unseen = {word for line in before.test.target for word in line if word.isalpha()}
        unseen -= set(before.language_model.words)
        assert unseen and unseen.isdisjoint(after.language_model.words)
        assert list(after.language_model.log_backoffs) != list(before.language_model.log_backoffs)


def test_an_edit_of_the_file_is_seen_and_its_text_travels(small_corpus, write):
    path = write("more.en", "Zebras drink.\n")
    settings = replace(QUICK, lm_text=[path])
    first = kmr.train(kmr.Study.of(small_corpus, settings)).translator.language_model.words
    path.write_text("Giraffes drink too.\n")
    sent = pickle.dumps(settings)
    path.unlink()  # as on a worker that shares no disk with us
    second = kmr.train(kmr.Study.of(small_corpus, pickle.loads(sent))).translator.language_model
    assert set(first) ^ set(second.words) == {"zebras", "giraffes"}


def test_the_corpuss_encoding_serves_only_a_file_that_needs_it(kmr_command, write, tmp_path):
    pairs = kmr.load_corpus().train[:150]
    corpus = write("old.tsv", "".join(f"{p.korean}\t{p.english}\n" for p in pairs).encode("cp949"))
    files = write("new.en", "The café is open.\n"), write("old.en", "It is 3℃ now.".encode("cp949"))
    options = [word for file in files for word in ("--lm-text", file)]
    options += ["--encoding", "cp949", "--systems", "base", "--aligner", "fast_align"]
    assert kmr_command("run", corpus, *options, "-o", tmp_path / "run").status == 0
    assert {"café", "℃"} <= set(
        kmr.Model.load(tmp_path / "run/base").translator.language_model.words
    )


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("", [], "is empty"),
        ("물 좀 주세요.\n", [], "is not English"),
        (None, [], "no such file"),
        (MORE, ["--decoder", "neural"], "neural translator has none"),
        (MORE, ["--systems", "base,hybrid"], "neural translator has none"),
        (MORE, ["--direction", "en-ko"], "en-ko"),
    ],
)
def test_it_is_refused_before_any_work(kmr_command, write, tmp_path, content, options, cause):
    path = tmp_path / "missing.en" if content is None else write("more.en", content)
    found = kmr_command("run", "--lm-text", path, *options, "-o", tmp_path / "run")
    assert found.status == 1 and cause in found.err and "Tagging" not in found.err
