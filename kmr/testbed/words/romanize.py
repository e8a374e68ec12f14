"""Write Hangul in Latin letters, by the Revised Romanization of 2000, one morpheme at a time.

The sound changes between syllables are applied inside a morpheme, never across two. A stem never
stands alone, so the codas that only stems end in keep their spelling: 있 is iss and 좋 is joh.
A compound can add a sound that its spelling does not show; only the commonest are known here.
"""

import re
from collections.abc import Sequence

from kmr._support.resources import _read_tsv
from kmr.analysis.hangul import CODAS, ONSETS, VOWELS, decompose, is_syllable


def _table(letters: Sequence[str], sounds: str) -> dict[str, str]:
    return dict(zip(letters, sounds.split(","), strict=True))


_ONSET = _table(ONSETS, "g,kk,n,d,tt,r,m,b,pp,s,ss,,j,jj,ch,k,t,p,h")
_VOWEL = _table(VOWELS, "a,ae,ya,yae,eo,e,yeo,ye,o,wa,wae,oe,yo,u,wo,we,wi,yu,eu,ui,i")
_CODA = _table(CODAS, ",k,k,k,n,n,n,t,l,k,m,l,l,l,p,l,m,p,p,t,t,ng,t,t,k,t,p,t")
_STEM_CODA = {"ㅆ": "ss", "ㅎ": "h", "ㄶ": "nh", "ㅀ": "lh"}
_CLUSTERS = {
    "ㄳ": "ㄱㅅ", "ㄵ": "ㄴㅈ", "ㄶ": "ㄴㅎ", "ㄺ": "ㄹㄱ", "ㄻ": "ㄹㅁ", "ㄼ": "ㄹㅂ",
    "ㄽ": "ㄹㅅ", "ㄾ": "ㄹㅌ", "ㄿ": "ㄹㅍ", "ㅀ": "ㄹㅎ", "ㅄ": "ㅂㅅ",
}  # fmt: skip
_NASAL = {"k": "ng", "t": "n", "p": "m"}
_ASPIRATED = {"ㄱ": "k", "ㄷ": "t", "ㅂ": "p", "ㅈ": "ch"}
# A noun keeps its h (묵호 Mukho). The suffix 히 of verbs and adverbs, however inflected, does not.
_SUFFIX_HI = "히힌힐힘힙혀혔"
# Words that the rules below would misread, respelt as they are said.
_AS_SAID = {row["written"]: row["said"] for row in _read_tsv("language/as-said.tsv")}
# Before a vowel or 히, 밟 keeps both of its consonants, as any other stem does.
_MISREAD = re.compile("|".join(_AS_SAID).replace("밟", "밟(?![아-잏하-힣])"))
_BEFORE_I = {"ㄷ": "j", "ㅌ": "ch"}


def romanize(form: str) -> str:
    """Romanise the Hangul in a morpheme, and leave any other characters as they are.

    >>> [romanize(form) for form in ("학교", "ㅂ니다", "ㄹ", "같이", "CD")]
    ['hakgyo', 'mnida', 'l', 'gachi', 'CD']
    """
    said = _MISREAD.sub(lambda word: _AS_SAID[word[0]], form)
    return re.sub("[ㄱ-ㅣ]?[가-힣]+|[ㄱ-ㅣ]", lambda run: _romanize_run(run[0]), said)


def _romanize_run(run: str) -> str:
    letters, coda = "", ""
    for character in run:
        if is_syllable(character):
            _, vowel, next_coda = decompose(character)
            letters += _junction(coda, character) + _VOWEL[vowel]
            coda = next_coda
        elif character in _CODA:  # as in ㅂ니다: it closes the previous morpheme's last syllable
            coda = character
        else:
            letters += (_VOWEL | _ONSET).get(character, "")
    return letters + _STEM_CODA.get(coda, _CODA[coda])


def _junction(coda: str, syllable: str) -> str:
    """Spell the end of one syllable and the start of the next as they sound together."""
    onset, vowel, _ = decompose(syllable)
    if not coda:
        return _ONSET[onset]
    cluster = _CLUSTERS.get(coda, coda)
    first, last = cluster[:-1], cluster[-1]
    if onset == "ㅇ" and coda != "ㅇ":  # the coda moves over into the empty onset
        if last == "ㅎ":
            return _ONSET.get(first, "")
        return _CODA[first] + (_BEFORE_I if vowel == "ㅣ" else {}).get(last, _ONSET[last])
    if last == "ㅎ" and onset in _ASPIRATED:
        return _CODA[first] + _ASPIRATED[onset]
    if (last, onset) == ("ㅎ", "ㅅ"):
        return _CODA[first] + "s"
    if syllable in _SUFFIX_HI and last in _ASPIRATED:
        return _CODA[first] + ("ch" if last == "ㄷ" else _ASPIRATED[last])
    if (coda, onset) == ("ㄺ", "ㄱ"):
        return "lg"
    sound = _CODA[coda]
    if (sound, onset) in (("l", "ㄹ"), ("n", "ㄹ"), ("l", "ㄴ")):
        return "ll"
    if onset in "ㄴㅁㄹ":
        return _NASAL.get(sound, sound) + ("m" if onset == "ㅁ" else "n")
    return sound + _ONSET[onset]
