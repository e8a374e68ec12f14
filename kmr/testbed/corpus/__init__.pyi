# The names that this package offers. Type checkers read them here, and so does `__init__.py`.
from kmr.testbed.corpus.load import load_corpus as load_corpus
from kmr.testbed.corpus.load import load_training as load_training
from kmr.testbed.corpus.load import read_pairs as read_pairs
from kmr.testbed.corpus.pairs import Corpus as Corpus
from kmr.testbed.corpus.pairs import Pair as Pair
from kmr.testbed.corpus.pairs import ReadOptions as ReadOptions
