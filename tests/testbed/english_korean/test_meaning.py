"""A translation keeps its mood, negation, numbers and addresses, whatever its style.

The judges here read written text, and share no code with generation.
"""

import random
import re
import unicodedata

import pytest

import kmr
from kmr.analysis.korean import tag as tag_korean
from kmr.sentence import Sentence
from kmr.testbed.english_korean.domains import Domains
from kmr.testbed.english_korean.english import tag
from kmr.testbed.english_korean.generation import generate
from kmr.testbed.english_korean.spelling import spell
from kmr.testbed.english_korean.style import STYLES, restyle
from kmr.testbed.related.choi.parser import LONGEST_PIECE, Parser

ONE_DOMAIN = Domains(["formal"], {"formal": "formal"}, {})
KOREAN_NEGATION = re.compile(
    r"\b안\b|\b안[돼되됩]|(?<!잘)못|않|없|아[니닙닌닐냐뇨]|모[르릅른를]|몰[라랐]|싫"
    "|지 ?[마말맙]"
)
ENGLISH_NEGATION = re.compile(r"n't|\b(no|not|never|cannot|nothing|nobody|none|without)\b", re.I)
NEGATIVE_IN_ITSELF = re.compile(r"\b(un|dis|i[mn])\w{4}|less|hate|stranger")
FORMAL_ORDER = re.compile(unicodedata.normalize("NFD", "\u11b8시[오다]"))


@pytest.fixture(scope="module")
def study():
    return kmr.Study.of("phrasebook", kmr.Settings(direction="en-ko"))


@pytest.fixture(scope="module")
def models(study):
    return {system: kmr.train(study, system) for system in ("base", "fromto")}


def generated(english, tagged, style="formal"):
    return generate(Sentence.parse(tagged), tag(english), ONE_DOMAIN, style)


def is_an_order(formal):
    return bool(FORMAL_ORDER.search(unicodedata.normalize("NFD", formal)))


@pytest.mark.parametrize(
    ("english", "korean"),
    [
        # A statement stays a statement.
        ("I don't eat meat.", "저는 고기를 먹지 않습니다."),
        ("I listened to music and read a book.", "저는 음악을 듣고 책을 읽었습니다."),
        ("We ate and read a book.", "우리는 먹고 책을 읽었습니다."),
        ("We cook, eat and sleep.", "우리는 요리하고, 먹고 잡니다."),
        ("No, I don't.", "아니요, 저는 그렇지 않습니다."),
        # A suggestion stays a suggestion.
        ("Shall we go to the park?", "공원에 갈까요?"),
        ("Shall I open the window?", "창문을 열까요?"),
        ("What shall we eat?", "뭘 먹을까요?"),
        # The dictionary adds no negation.
        ("I know the way.", "저는 길을 압니다."),
        ("I can't speak Korean.", "저는 한국어를 할 수 없습니다."),
        ("I speak English.", "저는 영어를 합니다."),
        ("I know.", "저는 압니다."),
        # Some verbs have a word of their own for a negation, or for respect.
        ("I don't know.", "저는 모릅니다."),
        ("I didn't know.", "저는 몰랐습니다."),
        ("I don't have money.", "저는 돈이 없습니다."),
        ("I am not a student.", "저는 학생이 아닙니다."),
        ("Eat slowly.", "천천히 드십시오."),
        ("Don't eat meat.", "고기를 드시지 마십시오."),
        ("Sleep well.", "잘 주무십시오."),
        ("Please sleep well.", "잘 주무십시오."),
        # Addresses, numbers and amounts.
        ("My email is kim@example.com.", "제 이메일은 kim@example.com입니다."),
        ("Visit https://example.com/a?b=1.", "https://example.com/a?b=1을 방문하십시오."),
        ("I like 2.", "저는 2를 좋아합니다."),
        ("I like 4.", "저는 4를 좋아합니다."),
        ("It costs 15,000 won.", "15,000원입니다."),
        ("It costs ₩5,000.", "5,000원입니다."),
        ("It is 2 million won.", "2백만 원입니다."),
        # Particles.
        ("I like water (coffee).", "저는 물(커피)을 좋아합니다."),
        ("I need Google.", "저는 Google이 필요합니다."),
        ("I like 5kg.", "저는 5kg을 좋아합니다."),
        # Counters, and 주다.
        ("I bought three books.", "저는 책 세 권을 샀습니다."),
        ("I have 2 dogs.", "저는 개 2마리가 있습니다."),
        ("We need twenty-five chairs.", "우리는 의자 스물다섯 개가 필요합니다."),
        ("I bought two cups of coffee.", "저는 커피 두 잔을 샀습니다."),
        ("Two tickets, please.", "표 두 장 주십시오."),
        ("Please give me water.", "저에게 물을 주십시오."),
        ("Give me water, please.", "저에게 물을 주십시오."),
        ("Can you give me water?", "저에게 물을 주겠습니까?"),
    ],
)
def test_fromto_in_the_formal_style(models, english, korean):
    assert models["fromto"].translate([english], style="formal") == [korean]


@pytest.mark.parametrize(
    ("english", "tagged", "korean"),
    [
        ("I don't eat.", "먹|VV 지|EC 말|VX 어|EF .|SF", "먹지 않습니다."),
        ("Tom reads.", "읽|VV 어라|EF .|SF", "읽습니다."),
        ("I go.", "저|NP 는|JX 가|VV 세|EP 요|EF .|SF", "저는 갑니다."),
        ("Sleep is good.", "잘|MAG 자|VV 어|EF .|SF", "잘 잡니다."),
        ("Don't go.", "가|VV 지|EC 않|VX 어요|EF .|SF", "가지 마십시오."),
        ("Let's not go.", "가|VV 지|EC 않|VX 어요|EF .|SF", "가지 맙시다."),
        ("Shall we go?", "가|VV 어요|EF ?|SF", "갈까요?"),
        ("He goes.", "가|VV 니|EF ?|SF", "갑니다."),
        ("Does he go?", "가|VV ㄴ다|EF .|SF", "갑니까?"),
        ("Do you go", "가|VV 어요|EF", "갑니까"),
        ("Stay here.", "여기|NP 있|VV 어|EF .|SF", "여기 계십시오."),
        ("Decide.", "마음|NNG 를|JKO 먹|VV 어라|EF .|SF", "마음을 먹으십시오."),
        # These statements are requests in Korean too.
        ("I'd like tea.", "차|NNG 주|VV 세|EP 요|EF .|SF", "차 주십시오."),
        ("You must not go.", "가|VV 지|EC 말|VX 세|EP 요|EF .|SF", "가지 마십시오."),
        ("It's late, so go.", "가|VV 어라|EF .|SF", "가십시오."),
        # Two sentences became one, and nothing says which mood it has.
        ("I go. Come!", "가|VV 어요|EF .|SF", "가요!"),
        # A negation that the decoder lost, and one that it put in another word.
        ("He is not here.", "여기|NP 있|VV 다|EF .|SF", "여기 없습니다."),
        ("I won't go.", "가|VV ㄹ|ETM 거|NNB 이|VCP 야|EF .|SF", "가지 않을 겁니다."),
        ("It is not enough.", "부족|NNG 하|XSA 다|EF .|SF", "부족합니다."),
        ("If you don't go, I go.", "가|VV 다|EF .|SF", "갑니다."),
        # Numbers that it lost, changed or parted from their units.
        ("I like 2.", "좋아하|VV 다|EF .|SF", "2좋아합니다."),
        ("It is 15,000 won.", "만|NR 원|NNB 이|VCP 다|EF .|SF", "15,000원입니다."),
        ("It is $3.", "달러|NNB 3|SN 이|VCP 다|EF .|SF", "3달러입니다."),
        ("It is 3 kg.", "3|SN 킬로|NNB 이|VCP 다|EF .|SF", "3kg입니다."),
        ("at 7:30", "7|SN 시|NNB 반|NNG 에|JKB", "7:30에"),
        ("5 Main", "5|SN Main|SL", "5 Main"),
        ("3 4", "3|SN 4|SN", "3 4"),
        # Brackets and quotes.
        ("water (tea)", "물|NNG )|SS 차|NNG (|SS", "물(차)"),
        ("water (tea)", "물|NNG (|SS )|SS 차|NNG", "물(차)"),
        ("(I go.)", "물|NNG (|SS )|SS 가|VV 어요|EF .|SF", "(물) 갑니다."),
        ('"water" [tea]', '"|SS 물|NNG 차|NNG ]|SS', "물 차"),
        # A measure takes no counter.
        ("three students", "삼|NR 학생|NNG 들|XSN", "학생 세 명"),
        ("three hours", "삼|NR 시간|NNG", "세 시간"),
        ("five minutes", "오|NR 분|NNB", "오 분"),
    ],
)
def test_a_decoders_draft_is_held_to_its_english(english, tagged, korean):
    assert generated(english, tagged) == korean


@pytest.mark.parametrize(
    ("korean", "in_each_style"),
    [
        ("갈까요?", "갈까?/갈까?/갈까요?/갈까요?"),
        ("가지 말까?", "가지 말까?/가지 말까?/가지 말까요?/가지 말까요?"),
        ("비가 온대요.", "비가 온대./비가 온대./비가 온대요./비가 온대요."),
        ("춥지?", "춥지?/춥지?/춥죠?/춥죠?"),
        ("먹지 마.", "먹지 마라./먹지 마./드시지 마세요./드시지 마십시오."),
        ("많이 드세요.", "많이 먹어라./많이 먹어./많이 드세요./많이 드십시오."),
        ("가고 말았다.", "가고 말았다./가고 말았어./가고 말았어요./가고 말았습니다."),
    ],
)  # fmt: skip
def test_with_no_english_the_ending_keeps_its_meaning(korean, in_each_style):
    assert [spell(restyle(tag_korean(korean), s)) for s in STYLES] == in_each_style.split("/")


@pytest.mark.parametrize(
    ("particle", "words"),
    [
        ("을", "Google Apple Seoul Zoom iPhone Samsung Facebook Mac app internet URL IBM CNN"),
        ("을", "5kg 3g 10 7 2.6 kim@example.com example.kr"),
        ("를", "Mary Nike Microsoft Mark Twitter Tesla TV USB 5km 2L 16GB 2 4.5 example.org"),
    ],
)
def test_a_particle_follows_the_sound_of_a_latin_word(particle, words):
    for word in words.split():
        assert spell(Sentence.parse(f"{word}|SL 를|JKO")) == word + particle


@pytest.mark.parametrize(
    ("tagged", "korean"),
    [
        ("차|NNG (|SS 물|NNG )|SS 를|JKO", "차(물)를"),
        ("책|NNG (|SS 새|MM 것|NNB 하나|NR )|SS 가|JKS", "책(새 것 하나)이"),
        ("(|SS 물|NNG )|SS 를|JKO", "(물)을"),
        ('"|SS 물|NNG "|SS 를|JKO', '"물"을'),
        ("30|SN %|SW 를|JKO", "30%를"),
    ],
)
def test_a_particle_skips_an_aside(tagged, korean):
    assert spell(Sentence.parse(tagged)) == korean


IRREGULAR = """아직 일러요, 내일 봬요, 허리가 굽었어요, 고기를 구웠어요, 목적지에 이르렀어요,
엄마한테 일렀어요, 땅에 묻었어요, 옷에 피가 묻었어요, 길을 물었어요, 소매를 걷었어요,
공원을 걸었어요, 발목을 삐었어요, 속이 시커메요, 하늘이 파래요, 그래요"""


@pytest.mark.parametrize("korean", re.split(r",\s", IRREGULAR))
def test_an_irregular_verb_comes_back_as_it_was(korean):
    for text in korean, korean + ".":
        assert spell(tag_korean(text)) == text


def test_a_short_stem_is_long_before_a_vowel():
    stems = ["뵙|VV 어요|EF", "뵙|VV 면|EC", "뵙|VV 겠|EP 다|EF", "갖|VV 면|EC", "머물|VV 어요|EF"]
    assert [spell(Sentence.parse(s)) for s in stems] == [
        "봬요",
        "뵈면",
        "뵙겠다",
        "가지면",
        "머물러요",
    ]


@pytest.mark.parametrize("words", ["water", "I like tea and", "in the big"])
def test_a_run_on_line_is_parsed_in_short_pieces(words):
    """Parsing a piece is cubic, so the time of a line goes by the sum of the cubes."""
    line = tag(" ".join((words.split() * 9000)[:9000]))
    pieces = Parser().pieces(line)
    assert sum(map(len, pieces)) == 9000
    assert sum(len(piece) ** 3 for piece in pieces) < 9000 * LONGEST_PIECE**2 / 5


def check_restyling(korean_lines):
    """No style adds or takes away a negation, a number, a Latin word, a question or an order."""
    for text in korean_lines:
        tagged = tag_korean(text)
        before = spell(tagged)
        for style in STYLES:
            after = spell(restyle(tagged, style))
            for kept in KOREAN_NEGATION, re.compile(r"[\d?]|[A-Za-z]+"):
                assert len(kept.findall(after)) == len(kept.findall(before)), (text, after)
            if re.search("까요?[?]$", before) and not before.endswith("니까?"):
                assert re.search("(?<!니)까요?[?]$", after), (text, after)
        formal = spell(restyle(tagged, "formal"))
        if re.fullmatch("[^.?!]*(니다|[았었했한는]다)[.]", before):
            assert not is_an_order(formal), (text, formal)
        if re.search("(십시오|시다|[어아해]라|지 마세요)[.!]$", before):
            assert is_an_order(formal), (text, formal)


def check_translations(model, english_lines, rule_based):
    for english, korean in zip(
        english_lines, model.translate(english_lines, 0, "formal"), strict=True
    ):
        for number in re.findall(r"(?<![\w-])\d+(?:[.,:]\d+)*(?![\w-]|[.,:]\d)", english):
            assert number in korean, (english, korean)
        assert korean.count("(") == korean.count(")") and korean.count('"') % 2 == 0
        if not re.fullmatch(r"[\w' ]+\.", english):  # the rest is judged on single clauses
            continue
        wishes = re.search(r"'d|'ll|\b(want|need|would|will|please|so|but|then)\b", english)
        if re.match(r"(I|He|She|They|It|Tom)\b", english) and not wishes:
            assert not is_an_order(korean), (english, korean)
        negations = len(ENGLISH_NEGATION.findall(english))
        if rule_based and re.search("n't| not ", english):
            assert 1 <= len(KOREAN_NEGATION.findall(korean)) <= negations, (english, korean)
        elif rule_based and not negations and not NEGATIVE_IN_ITSELF.search(english):
            assert not KOREAN_NEGATION.search(korean), (english, korean)


def test_restyling_the_phrasebook_changes_only_politeness(study):
    check_restyling(pair.korean for pair in random.Random(1).sample(study.corpus.train, 300))


@pytest.mark.parametrize("system", ["base", "fromto"])
def test_the_phrasebooks_moods_negations_and_numbers_survive(study, models, system):
    pairs = random.Random(2).sample(study.corpus.train, 150) + study.corpus.tune
    check_translations(models[system], [pair.english for pair in pairs], system == "fromto")


def test_everyday_sentences_keep_their_meaning(shared, models):
    def sample(suffix):
        lines = (shared / f"benchmark/everyday/tune.{suffix}").read_text("utf-8").splitlines()
        return random.Random(3).sample(lines, 200)

    check_restyling(sample("ko"))
    for system, model in models.items():
        check_translations(model, sample("en"), system == "fromto")


LITERALS = """kim@example.com Kim.Lee+x@mail.co.kr https://example.com/a?b=1&c=2#d example.org/Faq
www.example.com/a_(b) report.pdf @kim 192.168.0.1 +82-10-1234-5678 2024-05-01 3/4 -5 2 4 100 7:30
3.14 1,234,567 2.5kg 16GB B12""".split()  # noqa: SIM905


@pytest.mark.parametrize("system", ["base", "fromto"])
def test_an_address_or_a_number_comes_through_whole_wherever_it_stands(study, models, system):
    chance, lines = random.Random(4), []
    for literal in LITERALS * 4:
        words = chance.choice(study.corpus.tune).english.split()
        words.insert(chance.randrange(len(words)), literal)
        lines.append(" ".join(words))
    for literal, korean in zip(LITERALS * 4, models[system].translate(lines), strict=True):
        assert re.search(rf"(?<![\dA-Za-z]){re.escape(literal)}(?!\d)", korean), (literal, korean)


def test_no_entry_of_the_dictionary_negates_a_word_that_does_not(models):
    negative = {
        entry.split("/")[0]
        for entry, translations in models["fromto"].translator.dictionary.words.items()
        if any(re.search(r"(^| )(안|못|않|모르|\S*없)\|", each) for each in translations)
    }
    assert negative and negative.isdisjoint({"know", "speak", "have", "can", "eat", "sure", "any"})
