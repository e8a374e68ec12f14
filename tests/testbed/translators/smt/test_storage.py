import json
import random
from dataclasses import replace

import numpy as np
import pytest

from kmr.errors import KmrError
from kmr.testbed.translators.smt import (
    LanguageModel,
    Translator,
    Weights,
    train_language_model,
    train_phrase_table,
)

SENTENCES = [["너", "밥", "마시", "불", "\ud800\n"]]


@pytest.fixture
def folder(toy, tmp_path):
    toy.save(tmp_path)
    return tmp_path


def test_a_translator_comes_back_the_same_and_saves_the_same_bytes(toy, tmp_path):
    backoff = train_phrase_table([["불", "\ud800\n"]], [["fire", "\0"]], [[(0, 0), (1, 1)]])
    model = replace(toy, weights=Weights(word_penalty=-2), backoff=backoff, distortion=3)
    model.save(tmp_path / "first")
    loaded = Translator.load(tmp_path / "first")
    assert loaded.nbest(SENTENCES, 5) == model.nbest(SENTENCES, 5)
    assert loaded.distortion == 3
    loaded.save(tmp_path / "second")
    files = sorted((tmp_path / "first").iterdir())
    assert len(files) == 4
    for file in files:
        assert file.read_bytes() == (tmp_path / "second" / file.name).read_bytes()


def put(index, value):
    def damage(array):
        array[index] = value
        return array

    return damage


@pytest.mark.parametrize(
    ("file", "name", "damage"),
    [
        ("phrase-table.npz", "targets", put(0, 10**6)),
        ("phrase-table.npz", "sources", put(0, -1)),
        ("phrase-table.npz", "sources", lambda array: array[::-1]),
        ("phrase-table.npz", "target_phrases", put(-1, 1 << 50)),
        ("phrase-table.npz", "target_phrases", put(1, -7)),
        ("phrase-table.npz", "target_words", lambda array: np.frombuffer(b'["a"]', np.uint8)),
        ("phrase-table.npz", "log_scores", lambda array: array[:, :4]),
        ("phrase-table.npz", "log_scores", put(0, np.nan)),
        ("phrase-table.npz", "log_scores", lambda array: array.astype(object)),
        ("language-model.npz", "ngrams", lambda array: array[:0]),
        ("language-model.npz", "ngrams", lambda array: np.delete(array, 2)),
        ("language-model.npz", "log_backoffs", lambda array: array[1:]),
        ("language-model.npz", "version", lambda array: array + 1),
    ],
)
def test_arrays_that_would_mislead_a_kernel_are_refused(folder, file, name, damage):
    with np.load(folder / file) as stored:
        arrays = dict(stored)
    np.savez(folder / file, **arrays | {name: damage(arrays[name])})
    with pytest.raises(KmrError, match=file):
        Translator.load(folder)


def test_a_damaged_byte_is_noticed_or_harmless(toy, folder):
    path, dice = folder / "language-model.npz", random.Random(0)
    content, refused = path.read_bytes(), 0
    for _ in range(200):
        place = dice.randrange(len(content))
        path.write_bytes(content[:place] + dice.randbytes(1) + content[place + 1 :])
        try:
            model = LanguageModel.load(path)
        except KmrError:
            refused += 1
        else:
            assert model.log_probability(["i"]) == toy.language_model.log_probability(["i"])
    assert refused > 100


@pytest.mark.parametrize("name", ["translator.json", "phrase-table.npz", "language-model.npz"])
def test_a_cut_or_missing_file_is_named(folder, name):
    (folder / name).write_bytes((folder / name).read_bytes()[:50])
    with pytest.raises(KmrError, match=name):
        Translator.load(folder)
    (folder / name).unlink()
    with pytest.raises(KmrError, match=name):
        Translator.load(folder)


def test_one_kind_of_model_is_not_read_as_another(folder):
    with pytest.raises(KmrError, match="something else"):
        LanguageModel.load(folder / "phrase-table.npz")


@pytest.mark.parametrize(
    "change",
    [{"version": 2}, {"weights": {"luck": 1}}, {"weights": {"prior": "1"}}, {"distortion": "6"}],
)
def test_bad_settings_are_refused(folder, change):
    path = folder / "translator.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(KmrError, match=r"translator\.json"):
        Translator.load(folder)


def test_a_lack_of_memory_is_not_called_damage(tmp_path, monkeypatch):
    def no_room(*_, **__):
        raise MemoryError

    train_language_model([["a"]]).save(tmp_path / "model.npz")
    monkeypatch.setattr(np.lib.npyio.NpzFile, "__getitem__", no_room)
    with pytest.raises(MemoryError):
        LanguageModel.load(tmp_path / "model.npz")
