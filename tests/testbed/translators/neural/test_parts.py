"""The vocabulary, the network, its search and its optimiser."""

from itertools import product

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from kmr.errors import KmrError
from kmr.testbed.models.model import Orders
from kmr.testbed.translators.neural import muon, search
from kmr.testbed.translators.neural.network import Network, best_device
from kmr.testbed.translators.neural.training import Trainer
from kmr.testbed.translators.neural.translator import NeuralTranslator
from kmr.testbed.translators.neural.vocabulary import END, FIRST_SLOT, SLOTS, UNKNOWN, Vocabulary

KNOWN = ["나|NP", "물|NNG", "차|NNG", "마시|VV"]
WORDS = Vocabulary(["i", "drink"], [*KNOWN, "|NNG", "|NP"], {"보리차|NNG": ["barley", "tea"]})


@pytest.fixture(scope="module")
def untrained():
    torch.manual_seed(1)
    return NeuralTranslator(WORDS, Network(*WORDS.sizes).eval())


def test_rare_words_are_left_to_the_dictionary():
    source = [["나|NP", "물|NNG"]] * 3 + [["나|NP", "보리차|NNG"]] * 2 + [["나|NP", "술|NNG"]]
    target = [["i", "water"]] * 3 + [["i", "barley", "tea"]] * 2 + [["i", "water"]]
    links = [[(0, 0), *((1, n) for n in range(1, len(words)))] for words in target]
    words = Vocabulary.learn(source, target, links)
    assert words.target == ["i", "water"] and words.source == ["나|NP", "물|NNG", "|NNG", "|NP"]
    read = words.read(["보리차|NNG", "술|NNG", "제주|NNP", "물|NNG"])
    assert read.slots == [["barley", "tea"], ["water"], ["제주|NNP"]]


@given(st.lists(st.sampled_from(["i", "drink", "barley tea", "제주|NNP"]), unique=True))
def test_a_translation_survives_numbering(phrases):
    source, words = WORDS.read(["보리차|NNG", "나|NP", "제주|NNP"]), " ".join(phrases).split()
    numbers = WORDS.number(words, source)[1:-1].tolist()
    assert len(numbers) == len(phrases) and WORDS.spell(numbers, source) == words


def test_unknown_words_beyond_the_slots_share_one_number():
    rows = WORDS.read([f"{n}|SN" for n in range(SLOTS + 1)]).rows
    assert rows[:-1, 0].tolist() == [*range(FIRST_SLOT, FIRST_SLOT + SLOTS), UNKNOWN]


def test_a_sealed_number_gets_a_slot_and_is_never_left_out(untrained):
    tokens = [*(f"{n}|NNP" for n in range(SLOTS)), "３０|SN", "나|NP"]
    [found] = untrained.nbest([[(tokens, 0.0)]])
    assert [each.tokens.count("３０|SN") for each in found] == [1] * untrained.beam


def test_a_wide_beam_finds_every_translation_with_its_true_score(untrained, monkeypatch):
    may_follow, orders = search._may_follow, [(["나|NP", "제주|NNP"], 0.0)]

    def up_to_three_words(word, words, source):
        return may_follow(word, words, source) and (len(words) < 3 or word == END)

    monkeypatch.setattr(search, "_may_follow", up_to_three_words)
    every = [list(w) for n in (1, 2, 3) for w in product(["i", "drink", "제주|NNP"], repeat=n)]
    every = [words for words in every if words.count("제주|NNP") < 2]
    scores = untrained.log_probabilities(orders, every) / [len(words) + 1 for words in every]
    [found] = NeuralTranslator(WORDS, untrained.network, beam=len(every)).nbest([orders])
    assert [each.tokens for each in found] == [every[n] for n in np.argsort(-scores)]
    assert [each.score for each in found] == pytest.approx(sorted(scores)[::-1], abs=1e-4)


def test_a_sentence_is_translated_alike_alone_and_in_a_batch(untrained):
    sentences = [[(tokens, 0.0)] for tokens in (KNOWN * 3, [], KNOWN[:1], ["제주|NNP", *KNOWN])]
    together = untrained.translate_best_of(sentences)
    alone = [untrained.translate_best_of([each])[0] for each in sentences]
    assert [each.tokens for each in together] == [each.tokens for each in alone]
    assert [each.score for each in together] == pytest.approx([a.score for a in alone], abs=1e-4)
    assert [bool(each.tokens) for each in together] == [True, False, True, True]


def test_order_reaches_the_network_only_through_the_positions(untrained):
    network, rows, shuffle = untrained.network, WORDS.read(KNOWN).rows, [3, 0, 2, 1, 4]
    renumbered = WORDS.read([KNOWN[n] for n in shuffle[:-1]]).rows
    plain, moved, changed = network.encode(network.padded([rows, rows[shuffle], renumbered]))[0]
    assert torch.allclose(moved, plain[shuffle], atol=1e-5)
    assert not torch.allclose(changed, plain[shuffle], atol=0.1)


@pytest.mark.parametrize("positions", [False, True])
def test_only_a_translator_with_positions_heeds_where_tokens_began(untrained, positions):
    translator = NeuralTranslator(WORDS, untrained.network, positions)
    one, other = (
        translator.log_probabilities(Orders(None, [(KNOWN, 0.0)], origins), [["i", "drink"]])
        for origins in ((0, 1, 2, 3), (3, 2, 1, 0))
    )
    assert (one != other) == positions


@pytest.mark.parametrize("shape", [(48, 16), (16, 48)])
def test_muon_steps_as_pytorchs_does(shape):
    torch.manual_seed(1)
    start = torch.randn(shape)
    ours, theirs = (start.clone().requires_grad_() for _ in range(2))
    optimisers = (
        muon.Muon([ours], 0.1),
        torch.optim.Muon(
            [theirs], 0.1, muon.WEIGHT_DECAY, muon.MOMENTUM, adjust_lr_fn="match_rms_adamw"
        ),
    )
    for _ in range(5):
        ours.grad = theirs.grad = torch.randn(shape)
        for optimiser in optimisers:
            optimiser.step()
    assert (ours - theirs).norm() < 0.03 * (theirs - start).norm()


class Stop(Exception):
    pass


def small_trainer(seed=1):
    read = [WORDS.read(KNOWN[: 1 + n % 4]) for n in range(6)]
    examples = [(s.rows, WORDS.number(["i", "drink"][: 1 + n % 2], s)) for n, s in enumerate(read)]
    return Trainer(examples, WORDS.sizes, 2, seed)


def finished(trainer, checkpoint):
    trainer.run(checkpoint, lambda network: {})
    weights = [w.cpu().numpy().tobytes() for w in trainer.network.state_dict().values()]
    return trainer.curve, hash(b"".join(weights))


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return finished(small_trainer(), tmp_path_factory.mktemp("unbroken") / "checkpoint.npz")


@pytest.mark.parametrize("last_step", [20, 45])
def test_training_resumes_from_the_middle_of_an_epoch(unbroken, tmp_path, monkeypatch, last_step):
    step, taken = Trainer._step, []

    def step_until_stopped(self, number, batch):
        taken.append(number)
        if taken.count(last_step) == 1 and number == last_step:
            raise Stop
        return step(self, number, batch)

    monkeypatch.setattr(Trainer, "_step", step_until_stopped)
    with monkeypatch.context() as patch, pytest.raises(Stop):
        patch.setattr("kmr.testbed.translators.neural.training.CHECKPOINT_SECONDS", -1)
        finished(small_trainer(), tmp_path / "checkpoint.npz")
    assert finished(small_trainer(), tmp_path / "checkpoint.npz") == unbroken
    assert len(taken) == len(set(taken)) + 1


def test_a_damaged_checkpoint_is_passed_over_and_the_seed_matters(unbroken, tmp_path):
    np.savez(tmp_path / "checkpoint.npz", log="[[], [1.0]]")
    assert finished(small_trainer(), tmp_path / "checkpoint.npz") == unbroken
    assert finished(small_trainer(seed=2), tmp_path / "other.npz")[1] != unbroken[1]


@pytest.mark.parametrize(("found", "asked"), [("meta", ""), ("cuda:99", ""), (None, "cuda:99")])
def test_a_device_that_fails_gives_way_to_the_cpu(found, asked, monkeypatch):
    device = found and torch.device(found)
    monkeypatch.setattr(torch.accelerator, "current_accelerator", lambda *_, **__: device)
    monkeypatch.setenv("KMR_DEVICE", asked)
    with pytest.warns(UserWarning, match=f"{asked or found} cannot be used"):
        assert best_device().type == "cpu"


@pytest.mark.filterwarnings("error")
def test_the_user_can_choose_the_cpu(monkeypatch):
    monkeypatch.setattr(torch.accelerator, "current_accelerator", lambda *_: "mps")
    monkeypatch.setenv("KMR_DEVICE", "CPU")
    assert best_device().type == "cpu"
    monkeypatch.setenv("KMR_DEVICE", "quickest")
    with pytest.raises(KmrError, match="KMR_DEVICE must be"):
        best_device()
