"""A transformation-based tagger (Kim's chapter 4, after Brill 1992), trained by NLTK.

Every token first gets its commonest tag, or a guess from its last syllable. Then a list of rules
corrects tags by their context; each was the rule that mended most errors at its turn in training.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from nltk.tag import AffixTagger, BrillTagger, BrillTaggerTrainer, DefaultTagger, UnigramTagger
from nltk.tag.brill import Pos, Word
from nltk.tbl import Rule, Template

from kmr.errors import KmrError
from kmr.sentence import Morpheme, Sentence
from kmr.testbed.corpus import Corpus, Pair
from kmr.testbed.corpus.split import sentence_keys
from kmr.testbed.corpus.tagged import TaggedSentence
from kmr.testbed.related.kim.measure import counterparts
from kmr.testbed.related.kim.tokenizer import EXTENDED

MAX_RULES = 200
_CONTEXTS = [
    [Pos([-1])], [Pos([1])], [Word([-1])], [Word([1])], [Pos([-1]), Pos([1])],
    [Word([0]), Pos([-1])], [Word([0]), Pos([1])], [Word([0]), Word([1])], [Pos([1]), Pos([2])],
]  # fmt: skip


@dataclass(frozen=True)
class Tagger:
    """First guesses, and the rules that correct them in order."""

    lexicon: UnigramTagger
    rules: Sequence[Rule]

    def tag(self, tokens: Iterable[Morpheme]) -> Sentence:
        """The same forms with new tags. The old tags are not looked at."""
        tagged = BrillTagger(self.lexicon, self.rules).tag([token.form for token in tokens])
        return Sentence(map(Morpheme._make, tagged))

    def analyse(self, line: str) -> Sentence:
        """Kim's whole analyser: the suffix tokenizer, then the tagger."""
        return self.tag(EXTENDED.split(line))


def train_tagger(sentences: Sequence[Sentence], max_rules: int = MAX_RULES) -> Tagger:
    """As in section 4.1, one half gives the first guesses and the other half the rules.

    The rules thus meet unknown words, as they will in use. The final lexicon has both halves.
    """
    tagged = [list(sentence) for sentence in sentences if sentence]
    if len(tagged) < 2:
        raise KmrError("a tagger needs at least two tagged sentences to learn from")
    templates = [Template(*context) for context in _CONTEXTS]
    trainer = BrillTaggerTrainer(_lexicon(tagged[::2]), templates, deterministic=True)
    return Tagger(_lexicon(tagged), trainer.train(tagged[1::2], max_rules).rules())


def as_tokenized(gold: TaggedSentence) -> Sentence:
    """The tokenizer's tokens, each with the tag of the corpus's morpheme that it overlaps most.

    Kim tagged his tokenizer's output by hand. This stands in for that work.
    """
    tagged = []
    for surface, morphemes in gold.words:
        forms = [token.form for token in EXTENDED.split(surface)]
        nearest = counterparts(forms, [morpheme.form for morpheme in morphemes])
        tagged += [Morpheme(form, morphemes[n].tag) for form, n in zip(forms, nearest, strict=True)]
    return Sentence(tagged)


def unseen(gold: Iterable[TaggedSentence], corpus: Corpus) -> list[TaggedSentence]:
    """The sentences that are not in the corpus's tuning or test part, as some of JHE's are."""
    held_out = {sentence_keys(pair)[0] for pair in (*corpus.tune, *corpus.test)}
    return [each for each in gold if sentence_keys(Pair(each.text, ""))[0] not in held_out]


def pretagged(corpus: Corpus, analyse: Callable[[str], Sentence]) -> Corpus:
    """The corpus with its Korean already tagged, so that `kmr.run` leaves Kiwi out."""
    train, tune, test = (
        [pair._replace(tagged=analyse(pair.korean)) for pair in part]
        for part in (corpus.train, corpus.tune, corpus.test)
    )
    return replace(corpus, train=train, tune=tune, test=test)


def with_brill_tags(corpus: Corpus, gold: Iterable[TaggedSentence]) -> Corpus:
    """Train a tagger on `gold`, less the corpus's held-out sentences, and tag the corpus."""
    return pretagged(corpus, train_tagger(list(map(as_tokenized, unseen(gold, corpus)))).analyse)


def _lexicon(tagged: list[list[Morpheme]]) -> UnigramTagger:
    guess = AffixTagger(tagged, affix_length=-1, min_stem_length=0, backoff=DefaultTagger("NNG"))
    return UnigramTagger(tagged, backoff=guess)
