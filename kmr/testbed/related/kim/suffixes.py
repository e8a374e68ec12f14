"""What the tokenizer strips: Kim's Table 3-2 in Hangul, and a longer, model-written list.

Kim's tokenizer gives no tags. Here each suffix carries its commonest Sejong tag, so that the
pipeline can fold 을 and 를 into one token as it does for Kiwi.
"""

from kmr.analysis.hangul import decompose
from kmr.sentence import Sentence

# Outermost layer first. The paper romanises; we read its nGa as ㄴ가, Eox as 었, iYa as 이야 and
# BeonJai as 번째. Its nHan is left out: it would cut 관한, which the paper's sample keeps whole.
TABLE_3_2 = (
    Sentence.parse("""
        면|EC 인가|EF ㄴ가|EF 를|JKO 는|JX 거나|EC 며|EC 됨|XSV 음|ETN 의|JKG 가|JKS 은|JX 라도|JX
        으나|EC 을|JKO 이|JKS 과|JC 짐|VX 함|XSV 임|VCP 도|JX 고|EC"""),
    Sentence.parse("""
        으로부터|JKB 한테서|JKB 로부터|JKB 에게서|JKB 는데|EC 달라|VX 까지|JX 한테|JKB 부터|JX
        가지|NNB 중|NNB 으로|JKB 마주|JX 마다|JX 보다|JKB 에서|JKB 에게|JKB 과|JC 다|EF 게|EC
        가|JKS 에|JKB 로|JKB 와|JC 데|NNB 니|EC"""),
    Sentence.parse("""
        번째|NNB 년|NNB 는|ETM 도록|EC 주기|NNB 월|NNB 번|NNB 이야|JX 급|XSN 야|EC 들|XSN 서|EC
        지|EC 여|EC 분|NNB 이었|VCP 었|EP 있|VX 고|EC 일|NNB 시|NNB 이|VCP 어|EC"""),
)
# The words that the paper says must not be cut: ttala, nayci, sikan and, in its sample, BoGo.
PAPER_EXCEPTIONS = frozenset({"따라", "내지", "시간", "보고"})

# Kim's lists suit military messages and have no polite ending. These are ours, made as he made
# his: from the grammar, then from the errors on development data.
ADDED = (
    Sentence.parse("""
        만|JX 요|JX 조차|JX 밖에|JX 이나|JC 께서|JKS 습니다|EF ㅂ니다|EF 습니까|EF ㅂ니까|EF
        ㅂ시다|EF 십시오|EF 어요|EF 아요|EF 에요|EF 예요|EF 세요|EF 으세요|EF 네요|EF 군요|EF
        나요|EF 지요|EF 죠|EF ㄹ까요|EF 을까요|EF ㄹ까|EF 을까|EF ㄹ게요|EF 잖아|EF 구나|EF
        는가|EF 으면|EC 으며|EC 지만|EC 면서|EC 으면서|EC 려고|EC 으려고|EC 다고|EC ㄴ다고|EC
        라고|EC 다면|EC ㄴ다면|EC 니까|EC 으니까|EC 어도|EC 아도|EC 므로|EC 으므로|EC 고자|EC
        다는|ETM ㄴ다는|ETM 라는|ETM 려는|ETM 던|ETM"""),
    Sentence.parse("""
        처럼|JKB 만큼|JKB 으로서|JKB 으로써|JKB 로서|JKB 이랑|JC ㄴ다|EF 는다|EF 어서|EC 아서|EC
        어야|EC 아야|EC 는지|EC 어|EC 아|EC 지|EC 도록|EC ㄴ|ETM ㄹ|ETM 라|EF 기|ETN"""),
    Sentence.parse("았|EP 였|EP ㅆ|EP 겠|EP 기|ETN"),
)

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

# Common words that only look as if they ended in a suffix.
_COMMON_WORDS = """
    그리고 그래서 따라서 하지만 그러면 그런데 그렇다면 왜냐하면 또는 또한 혹은 만일 아마도 한 다른
    이런 그런 지난 바로 거의 많이 같이 없이 단지 때때로 대체로 서로 실제로 정말로 스스로 절대로 주로
    그만 언젠가 마찬가지 역할 영어 언어 외국어 단어 결과 정도 주요 필요 중요 편지 사고 광고 원고
    아이 사이 어린이 고양이 아들 아버지 어머니 할아버지 할머니 언니 오렌지 바지 돼지 바다 분야 회의
    강의 주의 가게 도로 사진 마음 처음 다음 휴가 지도 아니 가지 만들 힘들 있"""
EXCEPTIONS = PAPER_EXCEPTIONS | frozenset(_COMMON_WORDS.split())
