"""What the build notebooks give the student: data, small helpers, pictures and scores.

None of the five algorithms is here.
"""

from .chunks import chunks, halves, place, reordered
from .options import JUMP_COST, Hypothesis, Option, english_of, options
from .parts import Parts, my_parts, our_parts, saved
from .phrasebook import glossed, links, pairs, references, sentence, study
from .pictures import (
    draw_box,
    draw_discount,
    draw_links,
    draw_rounds,
    draw_stacks,
    draw_steps,
    show_rules,
)
from .scores import (
    score_aligner,
    score_decoder,
    score_language_model,
    score_phrase_table,
    score_reorderer,
    score_translators,
    show_translations,
)

__all__ = [
    "JUMP_COST",
    "Hypothesis",
    "Option",
    "Parts",
    "chunks",
    "draw_box",
    "draw_discount",
    "draw_links",
    "draw_rounds",
    "draw_stacks",
    "draw_steps",
    "english_of",
    "glossed",
    "halves",
    "links",
    "my_parts",
    "options",
    "our_parts",
    "pairs",
    "place",
    "references",
    "reordered",
    "saved",
    "score_aligner",
    "score_decoder",
    "score_language_model",
    "score_phrase_table",
    "score_reorderer",
    "score_translators",
    "sentence",
    "show_rules",
    "show_translations",
    "study",
]
