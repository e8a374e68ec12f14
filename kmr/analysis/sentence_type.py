"""Find a sentence's type and its subject's person, two features of the thesis's Table 7."""

from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.analysis.allomorphs import general_form
from kmr.sentence import NOUNS, Sentence

SENTENCE_TYPES = {
    "S": "statement",
    "Q": "question",
    "E": "exclamation",
    "I": "imperative",
    "P": "proposal",
}
PERSONS = ("1", "2", "3", "NULL")

QUESTION_ENDINGS = frozenset(
    {"ㅂ니까", "습니까", "까", "까요", "ㄹ까", "을까", "을까요", "나요", "냐", "느냐"}
    | {"ㄴ가", "ㄴ가요", "은가", "은가요", "는가", "는가요"}
)


def sentence_type(sentence: Sentence, language: SourceLanguage = KOREAN) -> str:
    """Classify a sentence as one of `SENTENCE_TYPES`, by its final mark and its final ending.

    Only ! makes an exclamation: Appendix A calls 구나 and 는군 statements before a full stop.

    >>> texts = ["가|VV 자|EF .|SF", "가|VV 세|EP 요|EF .|SF", "가|VV 세|EP 요|EF ?|SF"]
    >>> [sentence_type(Sentence.parse(text)) for text in texts]
    ['P', 'I', 'Q']
    """
    marks = ""
    for position in reversed(range(len(sentence))):
        form, tag = sentence[position]
        if tag == "SF":
            marks += form
        elif "?" in marks:
            break
        elif tag == "EF":
            if not marks and form in QUESTION_ENDINGS:
                return "Q"
            ending = sentence[position - 1] if form == "요" and position else sentence[position]
            return language._type_of_ending.get(general_form(ending), "E" if "!" in marks else "S")
    return "Q" if "?" in marks else "E" if "!" in marks else "S"


def subject_particle(
    sentence: Sentence, start: int, stop: int, language: SourceLanguage = KOREAN
) -> int | None:
    """Find the first subject or topic particle after a noun, between `start` and `stop`."""
    for position in range(start + 1, stop):
        form, tag = sentence[position]
        marks_subject = tag == "JKS" or (tag == "JX" and form in language.topics.split())
        if marks_subject and sentence[position - 1].tag in NOUNS:
            return position
    return None


def subject_person(sentence: Sentence, language: SourceLanguage = KOREAN) -> str:
    """Return the subject's person, one of `PERSONS`. It is NULL if no subject is said.

    >>> subject_person(Sentence.parse("우리|NP 들|XSN 은|JX 가|VV ㄴ다|EF"))
    '1'
    """
    particle = subject_particle(sentence, 0, len(sentence), language)
    if particle is None:
        return "NULL"
    plural = particle > 1 and sentence[particle - 1].tag == "XSN"
    form, tag = sentence[particle - 2 if plural else particle - 1]
    if tag == "NP" and form in language.first_person.split():
        return "1"
    return "2" if tag == "NP" and form in language.second_person.split() else "3"
