"""The domain recogniser of Choi et al. (1998, 2 and 7): a tree that asks which keywords occur.

The paper uses C4.5 and adds keywords by hand. We use scikit-learn's tree, which also splits by
information gain, and choose every keyword by a chi-squared test.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.feature_selection import chi2
from sklearn.tree import DecisionTreeClassifier

from kmr.errors import KmrError

Words = Sequence[str]
KEYWORDS = 60  # for each domain; the paper has 20 to 60
SMALLEST_LEAF = 5


@dataclass(frozen=True)
class DomainRecogniser:
    """
    >>> texts = {"law": [["the", "court"]] * 9, "food": [["the", "soup"]] * 9}
    >>> train_recogniser(texts).rank([["hot", "soup"]])
    [['food', 'law']]
    """

    keywords: Mapping[str, list[str]]  # by domain, the most telling first
    vectorizer: CountVectorizer
    tree: DecisionTreeClassifier

    def rank(self, sentences: Sequence[Words]) -> list[list[str]]:
        """For each sentence all the domains, the likeliest first."""
        if not sentences:
            return []
        present = self.vectorizer.transform(sentences)
        # A leaf often holds one domain only. The nodes above it then say which comes second.
        above = self.tree.decision_path(present) @ self.tree.tree_.value[:, 0]
        order = np.lexsort((-above, -self.tree.predict_proba(present)))
        return self.tree.classes_[order].tolist()

    def accuracy(self, texts: Mapping[str, Sequence[Words]], top: int = 1) -> float:
        """The share of sentences whose own domain is among the first `top`."""
        hits = [name in ranked[:top] for name in texts for ranked in self.rank(texts[name])]
        if not hits:
            raise KmrError("there is no sentence to measure accuracy on")
        return sum(hits) / len(hits)


def train_recogniser(texts: Mapping[str, Sequence[Words]]) -> DomainRecogniser:
    """Learn from each domain's sentences, given as lists of words."""
    if len(texts) < 2 or not all(any(sentences) for sentences in texts.values()):
        raise KmrError("a recogniser needs at least two domains, each with some words")
    sentences = [words for name in texts for words in texts[name]]
    if any(isinstance(words, str) for words in sentences):
        raise KmrError("a sentence must be a list of words, not one string")
    domains = np.array([name for name in texts for _ in texts[name]])
    keywords = _keywords(sentences, domains)
    vocabulary = sorted({word for words in keywords.values() for word in words})
    if not vocabulary:
        raise KmrError("no word is commoner in one domain than in the others")
    vectorizer = CountVectorizer(analyzer=list, binary=True, vocabulary=vocabulary)
    tree = DecisionTreeClassifier(
        criterion="entropy", min_samples_leaf=SMALLEST_LEAF, random_state=0
    )
    return DomainRecogniser(
        keywords, vectorizer, tree.fit(vectorizer.transform(sentences), domains)
    )


def _keywords(sentences: list[Words], domains: np.ndarray) -> dict[str, list[str]]:
    """For each domain, the words that are most surely commoner there than elsewhere."""
    vectorizer = CountVectorizer(analyzer=list, binary=True)
    present, words = vectorizer.fit_transform(sentences), vectorizer.get_feature_names_out()
    keywords = {}
    for name in dict.fromkeys(domains.tolist()):
        inside = domains == name
        commoner = np.ravel(present[inside].mean(axis=0) > present[~inside].mean(axis=0))
        # Rounded, so that equal scores tie on every machine and the alphabet decides.
        ranked = np.argsort(-chi2(present, inside)[0].round(6), kind="stable")
        keywords[name] = words[ranked[commoner[ranked]][:KEYWORDS]].tolist()
    return keywords
