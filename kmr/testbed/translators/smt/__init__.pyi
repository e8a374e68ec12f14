# The names that this package offers. Type checkers read them here, and so does `__init__.py`.
from kmr.testbed.translators.smt.decoder import Phrase as Phrase
from kmr.testbed.translators.smt.decoder import Translation as Translation
from kmr.testbed.translators.smt.kneser_ney import train_language_model as train_language_model
from kmr.testbed.translators.smt.language_model import LanguageModel as LanguageModel
from kmr.testbed.translators.smt.moses_model import read_moses as read_moses
from kmr.testbed.translators.smt.moses_model import write_moses as write_moses
from kmr.testbed.translators.smt.moses_text import escape as escape
from kmr.testbed.translators.smt.moses_text import unescape as unescape
from kmr.testbed.translators.smt.phrase_scores import train_phrase_table as train_phrase_table
from kmr.testbed.translators.smt.phrase_table import PhrasePair as PhrasePair
from kmr.testbed.translators.smt.phrase_table import PhraseTable as PhraseTable
from kmr.testbed.translators.smt.translator import Translator as Translator
from kmr.testbed.translators.smt.tuning import tune as tune
from kmr.testbed.translators.smt.weights import Weights as Weights
