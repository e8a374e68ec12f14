"""How a Korean stem and what follows it change each other's spelling.

Particles and endings arrive in their lexical form (`kmr.analysis.allomorphs`), which does not say
how they sound. Kiwi's `join` does this job for Kiwi's own tokens, but from lexical forms it writes
먹ㄴ다 and 듣ㄹ.
"""

import re

from kmr.analysis.hangul import compose, decompose, is_syllable
from kmr.sentence import Morpheme

# Stems are known by their ends, so that a compound such as 알아듣 follows its last verb.
_REGULAR_B = ("입", "잡", "씹", "좁", "뽑", "접", "업", "집", "꼽", "수줍")
_IRREGULAR_D = ("듣", "걷", "묻", "싣", "깨닫", "붇", "일컫")
_IRREGULAR_S = ("낫", "짓", "붓", "잇", "젓", "긋")
_REGULAR_REU = ("따르", "치르", "들르", "다다르", "우러르")
_FUSED = {"ㅏ": "ㅏ", "ㅓ": "ㅓ", "ㅕ": "ㅕ", "ㅐ": "ㅐ", "ㅔ": "ㅔ"}
_FUSED |= {"ㅗ": "ㅘ", "ㅜ": "ㅝ", "ㅣ": "ㅕ", "ㅚ": "ㅙ"}
_NEVER_FUSED = frozenset({"기", "비", "피", "미", "시", "띠", "쪼", "이"})
_TAKES_EU = re.compile("[ㄴㄹㅁㅂ면며므시세셔십러려렵렴라란랍래랴리니나냐소오]")
_TAKES_NO_EU = re.compile(r"(니|나요?|소|오)\|EF|냐.*")
_DROPS_L = re.compile("[ㄴㄹㅂ시세셔십니나냐네는느노오소]")
_AFTER_A_CODA = {"가": "이", "를": "을", "는": "은", "과": "과"}
_TAKES_I = re.compile("[랑나라란든며여야]|요$")
# How the name of a digit or a letter ends, when it is read aloud.
_FOREIGN_CODAS = dict(zip("013678lmnLMNR", "ㅇㄹㅁㄱㄹㄹㄹㅁㄴㄹㅁㄴㄹ", strict=True))


def coda(word: str) -> str:
    """The consonant that a word ends in when it is spoken, if any.

    >>> coda("책"), coda("차"), coda("3"), coda("'Tom'")
    ('ㄱ', '', 'ㅁ', 'ㅁ')
    """
    last = word.rstrip("'\"’”)]>」』")[-1:]
    return decompose(last)[2] if is_syllable(last) else _FOREIGN_CODAS.get(last, "")


def add_particle(word: str, particle: Morpheme) -> str:
    """
    >>> add_particle("책", Morpheme("를", "JKO")), add_particle("물", Morpheme("로", "JKB"))
    ('책을', '물로')
    """
    form, closed = particle.form, coda(word)
    if not closed:
        return word + ("와" + form[1:] if form[0] == "과" else form)
    if particle == ("야", "JKV"):
        return word + "아"
    if form[0] == "로":
        return word + (form if closed == "ㄹ" else "으" + form)
    return word + ("이" + form if _TAKES_I.match(form) else _AFTER_A_CODA.get(form, form))


def add_ending(word: str, stem: Morpheme, ending: Morpheme) -> str:
    """Conjugate. `word` is what has been written so far, and `stem` is its last morpheme.

    >>> [add_ending(s, Morpheme(s, "VV"), Morpheme("어요", "EF")) for s in ("듣", "돕", "모르")]
    ['들어요', '도와요', '몰라요']
    """
    form, closed = ending.form, coda(word) not in ("", "ㄹ")
    if form[0] in "어었":
        return _infinitive(word, stem, form[0] == "었") + form[1:]
    if form.startswith(("습니", "ㅂ니")):
        return word + "습" + form[1:] if closed else with_coda(word, "ㅂ") + form[1:]
    if form.startswith(("ㄴ다", "ㄴ단", "ㄴ답", "ㄴ대")) and closed:
        return word + "는" + form[1:]
    if closed and _TAKES_EU.match(form) and not _TAKES_NO_EU.fullmatch(str(ending)):
        word = _before_eu(word, stem)
    elif coda(word) == "ㄹ" and form[0] == "ㅁ":
        return with_coda(word, "ㄻ") + form[1:]
    elif coda(word) == "ㄹ" and _DROPS_L.match(form):
        word = with_coda(word, "")
    return with_coda(word, form[0]) + form[1:] if form[0] in "ㄴㄹㅁㅂ" else word + form


def with_coda(word: str, consonant: str) -> str:
    """The word with another coda, or with none."""
    return word[:-1] + compose(*decompose(word[-1])[:2], consonant)


def _irregular(stem: Morpheme) -> str:
    """The coda of a stem that changes before a vowel; empty for a regular stem."""
    form, last = stem.form, coda(stem.form)
    changes = {
        "ㅂ": not form.endswith(_REGULAR_B),
        "ㄷ": form.endswith(_IRREGULAR_D) and not form.endswith("파묻"),
        "ㅅ": form.endswith(_IRREGULAR_S),
        "ㅎ": len(form) > 1 and not form.endswith(("좋", "놓", "넣", "낳", "닿", "쌓")),
    }
    return last if changes.get(last) else ""


def _before_eu(word: str, stem: Morpheme) -> str:
    """A closed stem, opened for an ending such as (으)면."""
    kind = _irregular(stem)
    if not kind:
        return word + "으"
    return with_coda(word, "ㄹ" if kind == "ㄷ" else "") + {"ㅂ": "우", "ㅎ": ""}.get(kind, "으")


def _infinitive(word: str, stem: Morpheme, past: bool) -> str:
    """The stem with 어, or with 었."""
    onset, vowel, last = decompose(word[-1])
    kind, head = _irregular(stem), word[:-1]
    added = "아" if vowel in "ㅏㅑㅗ" and stem.tag != "EP" else "어"
    if word[-1] == "하":
        word = head + "해"
    elif stem.form in ("그러", "이러", "저러", "어쩌") or kind == "ㅎ":
        word = head + compose(onset, "ㅒ" if vowel == "ㅑ" else "ㅐ")
    elif kind == "ㅂ":
        word = with_coda(word, "") + ("와" if word[-1] in "돕곱" else "워")
    elif kind:
        word = with_coda(word, "ㄹ" if kind == "ㄷ" else "") + added
    elif stem.form == "갖":  # short for 가지, but only before a consonant
        word = head + "가져"
    elif stem.form in ("이르", "푸르"):
        word += "러"
    elif (vowel == "ㅡ" and not last) or stem.form == "푸":
        before = stem.form[-2:-1]
        bright = is_syllable(before) and decompose(before)[1] in "ㅏㅑㅗ"
        if word[-1] == "르" and is_syllable(before) and not stem.form.endswith(_REGULAR_REU):
            head = with_coda(head, coda(head) or "ㄹ")
        word = head + compose(onset, "ㅏ" if bright else "ㅓ")
    elif last or vowel not in _FUSED or _stays_apart(word, stem):
        word += added
    else:
        word = head + compose(onset, _FUSED[vowel])
    return with_coda(word, "ㅆ") if past else word


def _stays_apart(word: str, stem: Morpheme) -> bool:
    if stem.tag == "VCP":
        return len(word) < 2 or bool(coda(word[:-1]))  # 책이었다, but 차였다
    return stem.tag == "VCN" or (stem.form in _NEVER_FUSED and stem.tag != "EP")
