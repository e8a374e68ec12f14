"""Find where each movement puts a morpheme.

The thesis describes the movements in words (section 4.1.3), so the details are this project's
own; `docs/rules.md` gives the reasons. Every landing place is read off the *original* sentence, as
the position before which the morpheme goes. These functions take one sentence, not a line of
several, so nothing can cross a sentence's edge.

The one algorithm that the thesis prints, for SCI, works otherwise. It is in `as_printed.py`.
"""

from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.analysis.sentence_type import sentence_type, subject_particle
from kmr.rules.compounds import PERIODS, stands_apart
from kmr.rules.rule import Movement
from kmr.sentence import ENDINGS, NOUNS, PARTICLES, VERBS, Sentence

_NOMINAL = NOUNS | {"MM", "XR", "SO", "SW"}
_COMPARES = frozenset({"보다", "처럼", "만큼", "과", "와", "랑", "이랑", "하고"})
_MAKES_A_VERB = frozenset({"XSV", "XSA", "VCP"})
_PAUSES = frozenset({"SP", "SE"})


def landing(
    movement: Movement, sentence: Sentence, first: int, last: int, language: SourceLanguage = KOREAN
) -> int:
    """Return the position before which `sentence[first : last + 1]` goes, or `first` if it stays.

    >>> sentence = Sentence.parse("나|NP 는|JX 새|MM 학교|NNG 에|JKB 가|VV 면|EC")
    >>> landing(Movement.SPN, sentence, 4, 4), landing(Movement.SCI, sentence, 6, 6)
    (2, 0)
    """
    match movement:
        case Movement.SPN:
            return noun_phrase_start(sentence, first, language)
        case Movement.SPV:
            return _skip(sentence, verb_start(sentence, first), {"MAG"})
        case Movement.SCI:
            return clause_start(sentence, first)
        case Movement.SCD:
            return beside_subject(sentence, first, language)
        case Movement.NCI:
            return next_clause_start(sentence, last) or first
    return first


def noun_phrase_start(sentence: Sentence, position: int, language: SourceLanguage = KOREAN) -> int:
    """Find SPN's place: "before the preceding noun and all its modifiers" (section 4.1.3.1).

    >>> noun_phrase_start(Sentence.parse("나|NP 지나|VV ㄴ|ETM 주|NNG 에|JKB"), 4)
    1
    """
    end = _skip(sentence, position, PARTICLES)
    if _tag(sentence, end - 1) == "ETN":  # a clause made into a noun: 밥 을 먹 기
        return _embedded_clause_start(sentence, end - 1, language)
    start = _compound_start(sentence, end)
    if start == end:
        return start
    while _tag(sentence, start - 1) == "ETM" and _tag(sentence, start - 2) in ("VA", "XSA"):
        start = _skip(sentence, _adjective_start(sentence, start - 1, language), {"MM"})
    match _tag(sentence, start - 1):
        case "JKG" | "JC":  # an owner or a conjunct, with modifiers of its own
            return noun_phrase_start(sentence, start - 1, language)
        case "ETM" if sentence[start - 1].form == "ㄴ" and sentence[start].form in PERIODS:
            return verb_start(sentence, start - 1)  # 지나 ㄴ 주: the week itself is what passed
        case "ETM" | "ETN":
            return _embedded_clause_start(sentence, start - 1, language)
    # An adverb belongs to the verb, but taggers also call some noun modifiers adverbs (보통 열차,
    # "local train"). We take it for one only where it is wedged between an adverbial phrase and a
    # common noun; names and pronouns take no such modifier.
    before = [_tag(sentence, start + offset) for offset in (-2, -1, 0)]
    return start - 1 if before == ["JKB", "MAG", "NNG"] else start


def _compound_start(sentence: Sentence, end: int) -> int:
    """Walk left over a noun, and the determiners and bare nouns that modify it."""
    start = end
    while _tag(sentence, start - 1) in _NOMINAL:
        if start < end and stands_apart(sentence, start - 1):
            break
        start -= 1
    return start


def _adjective_start(sentence: Sentence, ending: int, language: SourceLanguage) -> int:
    """Walk left over an adjective, its adverbs, and a comparison or a common noun as subject."""
    start = _skip(sentence, verb_start(sentence, ending), {"MAG"})
    tags = _tag(sentence, start - 2), _tag(sentence, start - 1)
    compares = tags[1] == "JKB" and sentence[start - 1].form in _COMPARES  # 톰 보다 크 ㄴ
    if compares or tags == ("NNG", "JKS"):  # 키 가 크 ㄴ "tall"
        return noun_phrase_start(sentence, start - 1, language)
    return start


def _embedded_clause_start(sentence: Sentence, ending: int, language: SourceLanguage) -> int:
    """Walk left over a verb's clause, but stop at a topic, which belongs to the main clause."""
    start, limit = verb_start(sentence, ending), clause_start(sentence, ending)
    topics = language.topics.split()
    while start > limit and sentence[start - 1].tag not in ("IC", "MAJ", "JKV"):
        is_topic = sentence[start - 1].tag == "JX" and sentence[start - 1].form in topics
        if is_topic and _tag(sentence, start - 2) not in ENDINGS:
            break
        start -= 1
    return start


def verb_start(sentence: Sentence, position: int) -> int:
    """Walk left over endings and auxiliaries to the main verb, or the noun that it is made of."""
    start = _skip(sentence, position, ENDINGS | PARTICLES)
    if _tag(sentence, start - 1) not in VERBS:
        return position
    tag = sentence[start - 1].tag
    if tag == "VX" and _tag(sentence, _skip(sentence, start - 1, PARTICLES) - 1) == "EC":
        return verb_start(sentence, start - 1)
    return _skip(sentence, start - 1, NOUNS | {"XR"}) if tag in _MAKES_A_VERB else start - 1


def ends_clause(sentence: Sentence, position: int) -> bool:
    """Is this an ending that closes a clause, rather than one that ties two verbs together?"""
    form, tag = sentence[position]
    if tag != "EC":
        return tag == "EF"
    following = position + 1
    while _tag(sentence, following) in PARTICLES:
        following += 1
    if form == "게" or _tag(sentence, following) == "VX":  # 빠르게 "quickly"; 고 싶 "want to"
        return False
    if _tag(sentence, following) not in VERBS:
        return True
    return form not in ("어", "아") and sentence[following].form != "되"  # 걸어 가; 어도 되 "may"


def clause_start(sentence: Sentence, position: int) -> int:
    """Find SCI's place: "the beginning of the current clause", after a clause's end or a pause."""
    start = _skip(sentence, position, ENDINGS | PARTICLES)
    while start > 0 and not (
        sentence[start - 1].tag in _PAUSES or ends_clause(sentence, start - 1)
    ):
        start -= 1
    # Particles that trail the previous clause, and an opening quote or "but", stay in front.
    while start < position and sentence[start].tag in PARTICLES | {"SS", "MAJ"}:
        start += 1
    return start


def beside_subject(sentence: Sentence, position: int, language: SourceLanguage = KOREAN) -> int:
    """Find SCD's place: after the subject ("we will go"), or before it in a question."""
    start = clause_start(sentence, position)
    if sentence_type(sentence, language) == "Q":
        return start
    particle = subject_particle(sentence, start, position, language)
    return start if particle is None else particle + 1


def next_clause_start(sentence: Sentence, position: int) -> int | None:
    """Find NCI's place: after this clause's ending and comma. It is None if no clause follows."""
    end = position
    while end > 0 and sentence[end].tag == "JX" and sentence[end - 1].tag in ENDINGS | {"JX"}:
        end -= 1  # in 습니다만 the particle trails a clause that has already ended
    while end < len(sentence) and not ends_clause(sentence, end):
        end += 1
    start = max(end, position) + 1
    while _tag(sentence, start) in PARTICLES | _PAUSES:
        start += 1
    return start if _tag(sentence, start) not in ("", "SF") else None


def _tag(sentence: Sentence, position: int) -> str:
    return sentence[position].tag if 0 <= position < len(sentence) else ""


def _skip(sentence: Sentence, start: int, tags: frozenset[str] | set[str]) -> int:
    """Move `start` left while the morpheme before it has one of these tags."""
    while start > 0 and sentence[start - 1].tag in tags:
        start -= 1
    return start
