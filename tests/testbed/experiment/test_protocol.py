import json

import pandas as pd

import kmr
from kmr.testbed.models.model import orders_to_decode


def test_the_thesis_protocol_takes_each_step_its_way(kmr_command, small_corpus, tmp_path):
    options = "--systems", "thesis", "--protocol", "thesis", "-o", tmp_path
    # Written rules learn nothing, so only the new order is aligned.
    assert kmr_command("run", small_corpus, *options).err.count("Aligning with ibm4") == 1
    assert json.loads((tmp_path / "run.json").read_bytes())["settings"]["tagged_english"]
    model = kmr.Model.load(tmp_path / "thesis")
    assert model.front_end.reorderer.as_printed
    assert model.translator_at(0) is model.monotone is not model.translator_at(6)
    korean = [pair.korean for pair in kmr.load_corpus(small_corpus).test]
    for limit in 0, 6:
        written = (tmp_path / f"thesis/test.dl{limit}.en").read_text("utf-8")
        assert model.translate(korean, limit) == written.splitlines()

    # Tables 20 to 22 show what goes into Moses, in surface forms.
    examples = pd.read_csv(kmr.DATA / "thesis/worked-examples.tsv", sep="\t")
    found = orders_to_decode(model.front_end, list(model.front_end.analyse(examples.korean)))
    assert [" ".join(tokens) for [(tokens, _)] in found] == list(examples.reordered)


def test_the_aligner_alone_sees_surface_forms_and_english_tags(small_corpus):
    seen = []

    def aligner(korean, english):
        seen.append({token for side in (korean, english) for tokens in side for token in tokens})
        return [[(0, 0)] for _ in korean]

    for protocol in "default", "thesis":
        study = kmr.Study.of(small_corpus, kmr.Settings.of_protocol(protocol, aligner=aligner))
        assert study.links and not any("|" in word for word in study.packed("train").target.words)
    assert [{"을|JKO", "the|DT", "the"} & tokens for tokens in seen] == [
        {"the"},
        {"을|JKO", "the|DT"},
    ]
