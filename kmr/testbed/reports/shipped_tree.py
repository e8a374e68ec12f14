"""Remake the small tree reorderer that ships with kmr, from corpora that anyone may reuse."""

from dataclasses import replace

from kmr._support.progress import showing_progress
from kmr.testbed.corpus import load_corpus
from kmr.testbed.corpus.split import sentence_keys
from kmr.testbed.models.front_end import SHIPPED, FrontEnd
from kmr.testbed.reorderers.tree import train_tree
from kmr.testbed.reports.corpora import everyday
from kmr.testbed.studies.study import Study

FEATURES = 12_000


def remake() -> None:
    tatoeba = load_corpus("tatoeba")
    # Tatoeba is part of `everyday`, whose held-out sentences this model must not have seen either.
    held_out = {key for pair in everyday().tune + everyday().test for key in sentence_keys(pair)}
    pairs = tatoeba.train + load_corpus("phrasebook").train
    unseen = [pair for pair in pairs if held_out.isdisjoint(sentence_keys(pair))]
    study = Study(replace(tatoeba, train=unseen))
    FrontEnd(train_tree(study.train.korean, study.links, size=FEATURES)).save(SHIPPED["tree"])


if __name__ == "__main__":
    with showing_progress():
        remake()
