"""Carry out the movements SCI and SCD by the thesis's Algorithm 2, as its Table 19 prints it.

The algorithm scans the *reordered* sentence, as far as that has been built, and takes any verb for
the end of the previous clause. So it also stops at an adjective, inside a relative clause, and
between a verb and its auxiliary, where `movements.clause_start` goes on to the clause's front.
"""

from collections.abc import Sequence

from kmr.analysis._language import KOREAN, SourceLanguage
from kmr.analysis.sentence_type import sentence_type, subject_particle
from kmr.rules.rule import Movement
from kmr.sentence import PUNCTUATION, VERBS, Sentence

# Table 19 names these two sets, but does not list their members.
VERB_SET = VERBS
STOP_SET = VERBS | PUNCTUATION


def algorithm_2(tags: Sequence[str]) -> int:
    """Find where SCI inserts a morpheme, given the tags of the reordered sentence so far.

    >>> algorithm_2(["VV", "EC", "NNG", "XSV", "VX"])  # 가 고 공부 하 주: straight after 가
    1
    """
    scan = len(tags)
    while scan and tags[scan - 1] not in VERB_SET:  # back to the morpheme's own verb,
        scan -= 1
    while scan and tags[scan - 1] in VERB_SET:  # past it,
        scan -= 1
    while scan and tags[scan - 1] not in STOP_SET:  # and on to a stop, or the very start
        scan -= 1
    return scan


def clause_landing(
    movement: Movement,
    sentence: Sentence,
    built: list[int],
    position: int,
    language: SourceLanguage = KOREAN,
) -> int:
    """Find where SCI or SCD inserts a morpheme in `built`, the old positions reordered so far.

    SCD is "the same algorithm", adjusted to follow the subject unless the sentence is a question
    (section 4.3.2). The subject's particle may be deleted by then, so it is sought in `sentence`.
    """
    front = algorithm_2([sentence[old].tag for old in built])
    if movement is Movement.SCI or sentence_type(sentence, language) == "Q":
        return front
    passed = [old for old in built[front:] if not sentence[old].functional]
    particle = subject_particle(sentence, min(passed, default=position), position, language)
    subject = [] if particle is None else [particle - 1, particle]
    return max((index + 1 for index, old in enumerate(built) if old in subject), default=front)
