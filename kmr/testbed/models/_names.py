"""Tell a person's name from a place's, and romanise each by its own rule.

Sounds run together in a place's name (백록담 is Baengnokdam), but not in a person's (한복남 is Han
Boknam). Both have the tag NNP, so the name's shape and its neighbours must decide.
"""

import re
from collections.abc import Sequence

from kmr.testbed.words.romanize import romanize

_SURNAME = (
    "남궁|황보|제갈|선우|독고|[김이박최정강조윤장임한오서신권황안송류유전홍고문양손배백허남심"
    "노하곽성차주우구민진나엄원천방공현함변염여추석설길]"
)
_FULL_NAME = re.compile(f"({_SURNAME})([가-힣]{{2}})|([김박최])([가-힣])")
_RARELY_BEGINS_A_PLACE = "김박최"
_ENDS_A_PLACE = "산강도시군구동읍면리로길역사궁문담봉항교천포대관재"
_HONORIFICS = frozenset({"씨", "님", "양"})
_TITLES = frozenset({"선생", "선생님", "교수", "박사", "사장", "회장", "부장", "과장", "팀장"})
_TITLES |= {"대통령", "총리", "장관", "의원", "장군", "기자", "선수", "감독", "작가", "학생"}


def romanized_name(name: str, neighbours: Sequence[str], line: Sequence[str]) -> str:
    """Romanise a name, given the forms of the two morphemes beside it and of its whole line.

    >>> romanized_name("박민수", ["씨"], []), romanized_name("백록담", ["에"], [])
    ('Bak Minsu', 'Baengnokdam')
    """
    addressed = not _HONORIFICS.isdisjoint(neighbours)
    if full := _FULL_NAME.fullmatch(name):
        introduced = not _TITLES.isdisjoint(neighbours) or "이름" in line or "성함" in line
        hinted = introduced or (len(name) == 3 and name[0] in _RARELY_BEGINS_A_PLACE)
        if addressed or (hinted and name[-1] not in _ENDS_A_PLACE):
            return " ".join(_by_syllable(part) for part in full.groups() if part)
    return _by_syllable(name) if addressed else romanize(name).capitalize()


def _by_syllable(name: str) -> str:
    return "".join(map(romanize, name)).replace("lr", "ll").capitalize()
