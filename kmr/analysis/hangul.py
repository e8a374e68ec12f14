"""Split and build Hangul syllables, each of which is an onset, a vowel and perhaps a coda."""

ONSETS = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"
VOWELS = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ"
CODAS = ("", *"ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ")


def is_syllable(character: str) -> bool:
    return "가" <= character <= "힣"


def decompose(syllable: str) -> tuple[str, str, str]:
    """Split a syllable into its onset, its vowel and its coda, which may be empty.

    >>> decompose("합"), decompose("하")
    (('ㅎ', 'ㅏ', 'ㅂ'), ('ㅎ', 'ㅏ', ''))
    """
    rest, coda = divmod(ord(syllable) - ord("가"), len(CODAS))
    onset, vowel = divmod(rest, len(VOWELS))
    return ONSETS[onset], VOWELS[vowel], CODAS[coda]


def compose(onset: str, vowel: str, coda: str = "") -> str:
    """Build a syllable from its letters.

    >>> compose("ㅎ", "ㅏ", "ㅂ")
    '합'
    """
    open_syllable = ONSETS.index(onset) * len(VOWELS) + VOWELS.index(vowel)
    return chr(ord("가") + open_syllable * len(CODAS) + CODAS.index(coda))
