"""Train and run a phrase-based translator that stands in for Moses, on tokens and links alone."""

from kmr.testbed.translators.smt.decoder import Phrase, Translation
from kmr.testbed.translators.smt.kneser_ney import train_language_model
from kmr.testbed.translators.smt.language_model import LanguageModel
from kmr.testbed.translators.smt.moses_model import read_moses, write_moses
from kmr.testbed.translators.smt.moses_text import escape, unescape
from kmr.testbed.translators.smt.phrase_scores import train_phrase_table
from kmr.testbed.translators.smt.phrase_table import PhrasePair, PhraseTable
from kmr.testbed.translators.smt.translator import Translator
from kmr.testbed.translators.smt.tuning import tune
from kmr.testbed.translators.smt.weights import Weights

__all__ = [
    "LanguageModel",
    "Phrase",
    "PhrasePair",
    "PhraseTable",
    "Translation",
    "Translator",
    "Weights",
    "escape",
    "read_moses",
    "train_language_model",
    "train_phrase_table",
    "tune",
    "unescape",
    "write_moses",
]
