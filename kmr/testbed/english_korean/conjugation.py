"""How a Korean stem and what follows it change each other's spelling.

Particles and endings arrive in their lexical form (`kmr.analysis.allomorphs`), which does not say
how they sound. Kiwi's `join` does this job for Kiwi's own tokens, but from lexical forms it writes
먹ㄴ다 and 듣ㄹ.
"""

import re

from kmr.analysis.hangul import compose, decompose, is_syllable
from kmr.sentence import Morpheme
from kmr.testbed.english_korean._lists import LISTS, listed

_REGULAR_B, _IRREGULAR_D, _IRREGULAR_S, _REGULAR_H, _REGULAR_REU = (
    listed("conjugation", name)
    for name in ("regular_b", "irregular_d", "irregular_s", "regular_h", "regular_reu")
)
_FUSED = {"ㅏ": "ㅏ", "ㅓ": "ㅓ", "ㅕ": "ㅕ", "ㅐ": "ㅐ", "ㅔ": "ㅔ"}
_FUSED |= {"ㅗ": "ㅘ", "ㅜ": "ㅝ", "ㅣ": "ㅕ", "ㅚ": "ㅙ"}
_WITHOUT_H = {"ㅑ": "ㅒ", "ㅓ": "ㅔ", "ㅕ": "ㅖ"}
_TAKES_EU = re.compile("[ㄴㄹㅁㅂ면며므시세셔십러려렵렴라란랍래랴리니나냐소오]")
_TAKES_NO_EU = re.compile(r"(니|나요?|소|오)\|EF|냐.*")
_DROPS_L = re.compile("[ㄴㄹㅂ시세셔십니나냐네는느노오소]")
_AFTER_A_CODA = {"가": "이", "를": "을", "는": "은"}
_TAKES_I = re.compile("[랑나라란든며여야]|요$")
_FOREIGN_CODAS = [(re.compile(row["pattern"] + "$"), row["coda"]) for row in LISTS["foreign_codas"]]
_ASIDE = re.compile(r"(?<=\S)\([^()]*\)$")


def coda(word: str) -> str:
    """The consonant that a word ends in when it is spoken, if any. An aside is not spoken.

    >>> coda("책"), coda("차"), coda("3"), coda("'Tom'"), coda("5kg"), coda("물(커피)")
    ('ㄱ', '', 'ㅁ', 'ㅁ', 'ㅁ', 'ㄹ')
    """
    spoken = _ASIDE.sub("", word).rstrip("'\"’”)]}>」』/")[-20:]
    if is_syllable(spoken[-1:]):
        return decompose(spoken[-1])[2]
    return next((sound for pattern, sound in _FOREIGN_CODAS if pattern.search(spoken)), "")


def add_particle(word: str, particle: Morpheme) -> str:
    """Write a particle after a word, in the form that the word's last sound calls for.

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
    takes_eu = closed and _TAKES_EU.match(form) and not _TAKES_NO_EU.fullmatch(str(ending))
    if (long := LISTS["conjugation"]["long_stems"].get(stem.form)) and (
        takes_eu or form[0] in "어었"
    ):
        return add_ending(word.removesuffix(stem.form) + long, stem._replace(form=long), ending)
    if form[0] in "어었":
        return _infinitive(word, stem, form[0] == "었") + form[1:]
    if form.startswith(("습니", "ㅂ니")):
        return word + "습" + form[1:] if closed else with_coda(word, "ㅂ") + form[1:]
    if form.startswith(("ㄴ다", "ㄴ단", "ㄴ답", "ㄴ대")) and closed:
        return word + "는" + form[1:]
    if takes_eu:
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
    if stem.tag == "VV-R" or str(stem) in listed("conjugation", "always_regular"):
        return ""
    changes = {
        "ㅂ": not form.endswith(_REGULAR_B),
        "ㄷ": form.endswith(_IRREGULAR_D),
        "ㅅ": form.endswith(_IRREGULAR_S),
        "ㅎ": len(form) > 1 and not form.endswith(_REGULAR_H),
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
        pointing = stem.form[0] in "그이저어아"  # 그래 and 어때, but 누레
        word = head + compose(onset, "ㅐ" if pointing else _WITHOUT_H.get(vowel, "ㅐ"))
    elif kind == "ㅂ":
        word = with_coda(word, "") + ("와" if word[-1] in "돕곱" else "워")
    elif kind:
        word = with_coda(word, "ㄹ" if kind == "ㄷ" else "") + added
    elif str(stem) in listed("conjugation", "takes_reo"):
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
    never_fused = stem.form in listed("conjugation", "never_fused") and stem.tag != "EP"
    return stem.tag == "VCN" or never_fused
