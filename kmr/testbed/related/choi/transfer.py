"""Transfer: from an English tree to Korean morphemes, by the rules' Korean sides."""

from collections.abc import Iterable, Iterator

from kmr.sentence import NOUNS, Morpheme, Sentence
from kmr.testbed.english_korean._counters import numerals
from kmr.testbed.english_korean._lists import rewritten
from kmr.testbed.english_korean._literals import LITERAL, UNITS
from kmr.testbed.english_korean.generation import borrowed
from kmr.testbed.english_korean.spelling import STEMS
from kmr.testbed.english_korean.style import describes
from kmr.testbed.related.choi.chart import Tree
from kmr.testbed.related.choi.dictionary import Dictionary, with_collocates, word_class

_PAST, _PASSIVE, _DO = Morpheme("었", "EP"), Morpheme("되", "XSV"), Morpheme("하", "XSV")
_ADNOMINAL, _OBJECT = Morpheme("는", "ETM"), Morpheme("를", "JKO")
_TENSELESS = frozenset({"었", "어서", "ㄴ", "어", "지", "도록", "자마자"})
_VAGUE = ("hundreds", "thousands", "millions")
_UNSAID = frozenset({"DT", "TO", "IN", "RP", "POS", "MD"})  # if a failed parse leaves one alone


def transfer(tree: Tree, dictionary: Dictionary, collocations: bool = True) -> Sentence:
    """The Korean for one tree. Without `collocations`, each word has its commonest translation."""
    chosen = {
        id(leaf): _translated(leaf, dictionary, others if collocations else [])
        for leaf, others in with_collocates(tree)
    }

    def korean(node: Tree) -> Iterator[Morpheme]:
        if node.word:
            yield from chosen.get(id(node), [Morpheme(node.word.form, node.category)])
        elif not node.rule:
            for part in node.parts:
                yield from korean(part)
        else:
            for number, said in node.rule.korean:
                yield from korean(node.parts[number or 0]) if said is None else said

    return adjusted(korean(tree))


def adjusted(morphemes: Iterable[Morpheme]) -> Sentence:
    """Fit the rules' endings and particles to the words that the dictionary chose.

    >>> print(adjusted(Sentence.parse("크|VA 는|ETM 차|NNG 를|JKO 필요|NNG 하|XSA")))
    크|VA ㄴ|ETM 차|NNG 가|JKS 필요|NNG 하|XSA
    """
    done: list[Morpheme] = []
    for morpheme in morphemes:
        before = done[-1] if done else Morpheme("", "SF")
        exists = before.form.endswith(("있", "없"))
        if morpheme == before and morpheme.tag in NOUNS - {"SN", "NR"}:
            continue  # "exchange" and "rate" both give 환율
        if morpheme == _PASSIVE and before.tag in STEMS:
            done[-1] = _PASSIVE if before == _DO else before
            continue
        if morpheme == _ADNOMINAL and before.tag not in STEMS:
            continue
        if morpheme == _ADNOMINAL and before == _PAST:
            done.pop()
            morpheme = Morpheme("던" if describes(done) else "ㄴ", "ETM")
        elif before == _PAST and morpheme.form in _TENSELESS and morpheme.functional:
            done.pop()
        elif morpheme.form in ("는", "는지", "다고") and morpheme.tag[0] == "E":
            morpheme = morpheme._replace(form=_present(morpheme.form, done, exists))
        done.append(morpheme)
        if morpheme.tag in STEMS and morpheme.tag not in ("EP", "VX", "VCP") and describes(done):
            _object_to_subject(done)
    return Sentence(rewritten(done, "doubled"))


def _present(ending: str, words: list[Morpheme], exists: bool) -> str:
    """An ending that differs after verbs and adjectives: 가는, 간다고, but 큰, 크다고."""
    if not words or words[-1].tag == "EP":
        return ending
    if ending == "다고":
        if words[-1].tag in ("VCP", "VCN"):
            return "라고"
        return ending if describes(words) else "ㄴ다고"
    return "ㄴ" + ending[1:] if describes(words) and not exists else ending


def _object_to_subject(words: list[Morpheme]) -> None:
    """A Korean adjective takes no object: "need a car" is 차가 필요하다."""
    at = len(words) - (3 if words[-1].tag == "XSA" else 2)
    if at > 0 and words[at] == _OBJECT:
        words[at] = Morpheme("가", "JKS")


def _translated(leaf: Tree, dictionary: Dictionary, collocates: list[Tree]) -> Sentence:
    """Look a word up. A number, an address and a word that the dictionary lacks are copied."""
    word = Morpheme(leaf.word.form if leaf.word else "", leaf.category)
    if word.form[:1].isdigit() or LITERAL.fullmatch(word.form) or numerals(word.form):
        return Sentence(borrowed(word))
    if word.form in UNITS and word.tag in ("NN", "NNS", "CD") and word.form not in _VAGUE:
        return Sentence([UNITS[word.form]])
    korean = dictionary.choose(leaf, collocates)
    if not korean:
        return Sentence([] if word.tag in _UNSAID else borrowed(word))
    if word_class(leaf) == "verb" and korean[-1].tag not in STEMS:
        return Sentence([*korean, _DO])
    return korean
