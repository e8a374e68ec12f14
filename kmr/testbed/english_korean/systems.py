"""The systems that translate English into Korean."""

from functools import partial

from kmr._support.lazy import lazy_function
from kmr._support.resources import DATA
from kmr.testbed.experiment.learned import MAX_RULES, tree
from kmr.testbed.experiment.training import System, linked_twice
from kmr.testbed.reorderers.precedence import notation
from kmr.testbed.reorderers.precedence.reorderer import PrecedenceReorderer
from kmr.testbed.studies.study import Study

# Model-written rules for the learner to improve on, as the starter set speaks of Korean.
FIRST_RULES = (DATA / "precedence" / "english-starter.rules").read_text("utf-8")


def precedence(study: Study) -> PrecedenceReorderer:
    """Precedence rules that put English into Korean order."""
    from kmr.testbed.reorderers.precedence import learn_precedence

    english, first = study.packed("train").tagged, notation.parse_precedence(FIRST_RULES)
    arguments = english, study.packed_links, MAX_RULES, study.settings.seed, first
    stage, files = "precedence rules", (notation.write_precedence, notation.read_precedence)
    rules = study.cache.call(stage, learn_precedence, arguments, *files, f"Learning the {stage}")
    return PrecedenceReorderer(rules)


_designed_here = partial(System, designed_on="everyday")
SYSTEMS = {
    "base": System("no reordering"),
    "precedence": _designed_here("learned precedence rules", precedence),
    "tree": _designed_here("whole-sentence reordering", tree),
    "tree-twice": _designed_here(
        "tree, trained on its old links and on fresh ones", tree, bitext=linked_twice
    ),
    "best": _designed_here(
        "tree-twice, decoding four of its orders and that of fromto",
        lazy_function("kmr.testbed.related.choi.with_tree:learn_both"),
        bitext=lazy_function("kmr.testbed.related.choi.with_tree:in_both_orders"),
        orders=5,
    ),
    "fromto": _designed_here(
        "Choi et al.'s FromTo/EK, by transfer alone",
        translator=lazy_function("kmr.testbed.related.choi.fromto:learn_fromto"),
    ),
    "fromto-hybrid": _designed_here(
        "the order of fromto, given to the decoder",
        lazy_function("kmr.testbed.related.choi.fromto:learn_parser"),
    ),
}
