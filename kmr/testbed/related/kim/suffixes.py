"""What the tokenizer strips: Kim's Table 3-2 in Hangul, and a longer, model-written list.

Kim's tokenizer gives no tags. Here each suffix carries its commonest Sejong tag, so that the
pipeline can fold 을 and 를 into one token as it does for Kiwi.
"""

from kmr._support.resources import _read_toml
from kmr.analysis.hangul import decompose
from kmr.sentence import Sentence

_LISTS = _read_toml("related/kim-suffixes.toml")
TABLE_3_2 = tuple(map(Sentence.parse, _LISTS["table_3_2"]))  # the outermost layer first
ADDED = tuple(map(Sentence.parse, _LISTS["added"]))
PAPER_EXCEPTIONS = frozenset(_LISTS["paper_exceptions"])  # words that must not be cut
EXCEPTIONS = PAPER_EXCEPTIONS | frozenset(_LISTS["added_exceptions"])

_SYLLABLES = [chr(code) for code in range(ord("가"), ord("힣") + 1)]
_OPEN = frozenset(syllable for syllable in _SYLLABLES if not decompose(syllable)[2])
_CLOSED = frozenset(_SYLLABLES) - _OPEN
_NUMERALS = frozenset("일이삼사오육칠팔구십백천만한두세네몇")

# The syllables after which a suffix may be cut. The condition on 기 is Kim's (section 3.6).
ONLY_AFTER = {
    **dict.fromkeys(["은", "을", "과", "음", "으로", "이나", "이랑", "어", "아"], _CLOSED),
    **dict.fromkeys(["를", "가", "와"], _OPEN),
    **dict.fromkeys(["년", "월", "일", "시", "분", "번", "급", "가지", "주기"], _NUMERALS),
    "기": frozenset("하"),
    "여": frozenset("하"),
    "라": frozenset("이니"),
    "ㄴ": frozenset("하되이르지리러기나오우쁘크"),
    "ㄹ": frozenset("하되"),
}
