"""Long-sentence segmentation (section 5.1), with the paper's own trigrams for English.

Every translator cuts over-long input this way, so the method is in `models/segmentation.py`.
"""

from kmr.testbed.models.segmentation import KOREAN_LEVELS, Level, Trigram, segment, shorten, tag_set

__all__ = ["ENGLISH_LEVELS", "KOREAN_LEVELS", "Level", "Trigram", "segment", "shorten"]

# The four trigrams that the paper prints, in Penn tags. It does not give their level.
_NOUN, _PRON, _AUX = tag_set("NN NNS NNP NNPS"), tag_set("PRP"), tag_set("MD")
_ADV = tag_set("RB IN")  # "in fact" is an adv
_PUNCT = tag_set(", . : SP SF SW")
ENGLISH_LEVELS = (
    Level(21, [(_NOUN, _PUNCT, _PRON), (_NOUN, _PUNCT, _ADV), (_ADV, _PUNCT, _ADV)]),
    Level(25, [(_PUNCT, _PUNCT, _AUX)]),
)

# What the parser cuts at: those, and a model-written trigram for a comma before "and" or "but".
_WORD = _NOUN | _PRON | _ADV | tag_set("JJ CD VB VBD VBG VBN VBP VBZ RP")
PARSER_LEVELS = (*ENGLISH_LEVELS, Level(25, [(_WORD, _PUNCT, tag_set("CC"))]))
