"""A text's domain chooses its Korean style and its terms (Choi et al. 1998, section 2).

Our corpora do not label their subjects. So, unless labels are given, a domain is all the training
pairs that are written in one style: bookish prose, talk among friends, and so on.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from kmr.analysis.allomorphs import lexical_token
from kmr.errors import KmrError
from kmr.sentence import Links, Morpheme, Sentence, parse_morpheme
from kmr.testbed.english_korean.storage import Stored
from kmr.testbed.english_korean.style import STYLES, check_style, style_of

DEFAULT_STYLE = "polite"  # for a corpus with no final ending in it
FEWEST_SIGHTINGS = 6  # of a term in its domain
_TERM_TAGS = ("NNG", "NNP")

# A node of the decision tree: a keyword, the nodes to go to without it and with it; or a domain.
Node = tuple[str, int, int] | str


@dataclass(frozen=True, repr=False)
class Domains(Stored):
    """A trained recogniser, as plain data, and what each domain implies."""

    tree: Sequence[Node]
    styles: dict[str, str]  # by domain
    terms: dict[str, dict[str, str]]  # for an English word that domains differ on, each one's term

    def __post_init__(self) -> None:
        for style in self.styles.values():
            check_style(style)
        for by_domain in self.terms.values():
            list(map(parse_morpheme, by_domain.values()))
        for number, node in enumerate(self.tree or [""]):
            onward = isinstance(node, str) or all(number < n < len(self.tree) for n in node[1:])
            if not onward or (
                node not in self.styles
                if isinstance(node, str)
                else len(node) != 3 or not isinstance(node[0], str)
            ):
                raise KmrError(f"node {number} of the domain recogniser leads nowhere")

    def recognise(self, english: Sentence) -> str:
        """The likeliest domain of a line."""
        words, node = set(_words(english)), self.tree[0]
        while not isinstance(node, str):
            node = self.tree[node[2] if node[0] in words else node[1]]
        return node

    def with_terms(self, korean: Iterable[Morpheme], english: Sentence, domain: str) -> Sentence:
        """A translation, with this domain's term wherever it has another domain's."""
        better = {
            parse_morpheme(rival): parse_morpheme(by_domain[domain])
            for word in _words(english)
            if domain in (by_domain := self.terms.get(word, {}))
            for rival in by_domain.values()
        }
        return Sentence(better.get(morpheme, morpheme) for morpheme in korean)


def learn_domains(
    english: Sequence[Sentence],
    korean: Sequence[Sentence],
    links: Sequence[Links],
    labels: Sequence[str] | None = None,
) -> Domains:
    """Learn from linked pairs (English first). `labels` may name each pair's domain."""
    written_in = list(map(style_of, korean))
    texts: dict[str, list[list[str]]] = defaultdict(list)
    styles: dict[str, Counter[str]] = defaultdict(Counter)
    nouns: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    rows = zip(english, korean, links, written_in, labels or written_in, strict=True)
    for source, target, its_links, style, domain in rows:
        if domain and source:
            texts[domain].append(words := _words(source))
            styles[domain].update([style] if style else [])
            for en, ko in its_links:
                if source[en].tag.startswith("NN") and target[ko].tag in _TERM_TAGS:
                    nouns[words[en]][domain][lexical_token(target[ko])] += 1
    usual = {
        name: max(STYLES, key=n.__getitem__) if n else DEFAULT_STYLE for name, n in styles.items()
    }
    terms = {word: found for word, counts in nouns.items() if (found := _terms(counts))}
    if not texts:
        return Domains([DEFAULT_STYLE], {DEFAULT_STYLE: DEFAULT_STYLE}, {})
    return Domains(_tree(texts), usual, terms)


def _words(english: Sentence) -> list[str]:
    return [word.form.lower() for word in english]


def _terms(counts: dict[str, Counter[str]]) -> dict[str, str]:
    """Each domain's clear favourite among a word's translations, if they are not all the same."""
    favourites = {}
    for domain, translations in counts.items():
        [(term, sightings)] = translations.most_common(1)
        if sightings >= FEWEST_SIGHTINGS and 3 * sightings >= 2 * translations.total():
            favourites[domain] = term
    tags = {
        parse_morpheme(term).tag for term in favourites.values()
    }  # a name is no rival to a noun
    return favourites if len(set(favourites.values())) > 1 and len(tags) == 1 else {}


def _tree(texts: dict[str, list[list[str]]]) -> list[Node]:
    """scikit-learn's tree as a list, which can be stored with no code in it."""
    from kmr.testbed.english_korean.recogniser import (
        train_recogniser,  # scikit-learn is slow to load
    )

    try:
        recogniser = train_recogniser(texts)
    except KmrError:  # one domain, or nothing to tell them apart by
        return [max(texts, key=lambda domain: len(texts[domain]))]
    words, tree = recogniser.vectorizer.get_feature_names_out(), recogniser.tree.tree_
    domains = recogniser.tree.classes_[tree.value[:, 0].argmax(axis=1)].tolist()
    branches = zip(tree.children_left.tolist(), tree.children_right.tolist(), strict=True)
    return [
        domain if without < 0 else (str(words[feature]), without, with_it)
        for domain, feature, (without, with_it) in zip(domains, tree.feature, branches, strict=True)
    ]
