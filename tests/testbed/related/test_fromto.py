"""Choi et al. (1998): the parser, and each module of FromTo/EK on the paper's examples."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk import PCFG, ViterbiParser

from kmr.errors import KmrError
from kmr.sentence import Sentence
from kmr.testbed.english_korean.english import tag, tag_words
from kmr.testbed.english_korean.spelling import spell
from kmr.testbed.related.choi.chart import Chart, Word
from kmr.testbed.related.choi.competition import compete
from kmr.testbed.related.choi.dictionary import Dictionary, learn_dictionary
from kmr.testbed.related.choi.grammar import Grammar
from kmr.testbed.related.choi.parser import LONGEST_PIECE, Parser
from kmr.testbed.related.choi.softening import VIRTUAL, cover
from kmr.testbed.related.choi.transfer import transfer

# Section 5.1, as printed.
VALKYRIE = (
    "Were we to assemble a Valkyrie to challenge IBM, we could play Deep Blue in as many games as "
    "IBM wanted us to in a single match, in fact, we could even play multiple games at the same "
    "time. Now wouldn't that be interesting?"
)
WORDS = {
    "read/verb": "읽|VV", "book/noun": "책|NNG", "big/adjective": "크|VA", "go/verb": "가|VV",
    "prevent_from/verb": "막|VV", "prevent/verb": "예방|NNG 하|XSV", "there/adverb": "거기|NP",
    "keep_up_with/verb": "따라가|VV", "keep/verb": "두|VV", "classmate/noun": "급우|NNG",
    "brilliant/adjective": "뛰어나|VA", "mary/noun": "메리|NNP", "need/verb": "필요|NNG 하|XSA",
}  # fmt: skip
DICTIONARY = Dictionary({entry: {korean: 2} for entry, korean in WORDS.items()}, {}, {})


def translated(text, dictionary=DICTIONARY, without=()):
    trees = Parser(without=without).parse(tag(text))
    collocations = "collocations" not in without
    return spell(word for tree in trees for word in transfer(tree, dictionary, collocations))


def words(pieces):
    return [" ".join(word.form for word in piece) for piece in pieces]


@pytest.mark.parametrize(
    ("english", "korean"),
    [
        ("I did not read the big book.", "나는 큰 책을 읽지 않았다."),
        ("Can she read this book?", "그녀는 이 책을 읽을 수 있니?"),
        ("Please read my book.", "내 책을 읽어 줘라."),
        ("I needed the book that Mary has read.", "나는 메리가 읽은 책이 필요했다."),
        ("If he goes, let's go.", "그가 가면, 가자."),
        ("Mary read 3 zorbs", "메리는 3zorbs를 읽었다"),
    ],
)
def test_the_rules_give_the_order_and_the_particles(english, korean):
    assert translated(english) == korean


def test_the_papers_compound_units_are_translated_as_wholes():
    keeps, prevent = (
        "Mary kept up with her brilliant classmates.",
        "I prevent him from going there.",
    )
    assert translated(keeps) == "메리는 그녀의 뛰어난 급우를 따라갔다."
    assert translated(prevent) == "나는 그가 거기 가는 것을 막다."
    assert "두었다" in translated(keeps, without=("compounds",))
    assert "예방" in translated(prevent, without=("compounds",))


def test_the_verifier_accepts_a_gap_that_only_a_parser_can():
    [tree] = Parser().parse(tag("I turned the radio Tom bought off."))
    assert "turn_off" in str(tree)


@given(st.lists(st.sampled_from(["n", "v", "p"]), min_size=1, max_size=9))
@settings(max_examples=60, derandomize=True, deadline=None)
def test_the_chart_finds_the_tree_that_nltk_finds(tail):
    """NLTK multiplies probabilities where we add weights, so a weight is a logarithm."""
    rules = {"S -> NP VP": 0, "VP -> v NP": 1, "VP -> VP p NP": 2, "VP -> v": 2}
    rules |= {"NP -> n": 1, "NP -> NP p NP": 3, "NP -> n NP": 2, "NP -> v NP": 3}
    ours = Grammar(f"{rule} => 1  {0.1 - cost:+.1f}" for rule, cost in rules.items())
    quoted = (" ".join(repr(s) if s.islower() else s for s in rule.split()) for rule in rules)
    theirs = PCFG.fromstring(
        [f"{r} [{2**-c}]" for r, c in zip(quoted, rules.values(), strict=True)]
    )
    for tokens in ["n", *tail], ["n", "v", "n", *(t for w in tail[:3] for t in ("p", "n", "n"))]:
        found = Chart(ours, [Word(t, ("X",), (n,)) for n, t in enumerate(tokens)]).whole("S")
        expected = [tree.logprob() for tree in ViterbiParser(theirs).parse(tokens)]
        assert ([found.score / 100] if found else []) == pytest.approx(expected)


def test_of_two_rival_subtrees_the_better_gains_a_hundredth():
    rules = ["Sentence -> V.plain NP => 2 1  +0.05", "Sentence -> V.plain NN PP => 2 3 1"]
    rules += ["NP -> NN PP => 2 1  +0.1", "PP -> with NN => 2 1"]
    parser, sentence = Parser(Grammar(rules)), tag_words(["eat", "rice", "with", "chopsticks"])
    sentence = Sentence([*sentence[:3], sentence[3]._replace(tag="NN")])
    links = [(1, 0), (3, 1), (2, 2), (0, 3)]  # 밥을 젓가락으로 먹다
    assert compete(parser, [(sentence, links)]).grammar.weights == [4, 1, 9, 0]
    assert parser.reorder(sentence).order == (3, 2, 1, 0)
    assert compete(parser, [(sentence, links)] * 3).reorder(sentence).order == (1, 3, 2, 0)
    assert parser.grammar.weights == [5, 0, 10, 0]


def test_the_papers_long_sentence_is_cut_where_the_paper_cuts_it():
    starts = [piece[0].form for piece in Parser().pieces(tag(VALKYRIE))]
    assert starts == ["were", "we", "in", "we", "now"]  # the paper also cuts after "Now"
    whole = Parser(without=("segmentation",)).pieces(tag(VALKYRIE))
    assert len(whole[0]) == LONGEST_PIECE


def test_the_smaller_set_of_edges_wins():
    """The paper's case: six edges from the left, five from the right."""
    spans = {(0, 2), (1, 4), (4, 6), (6, 8), (8, 10)}
    assert cover(spans, 10) == [(0, 1), (1, 4), (4, 6), (6, 8), (8, 10)]
    mirrored = {(10 - end, 10 - start) for start, end in spans}
    assert cover(mirrored, 10) == [(0, 2), (2, 4), (4, 6), (6, 9), (9, 10)]


def test_a_failed_parse_keeps_the_order_within_its_edges():
    broken = tag("I read books ) she goes to Seoul.")
    assert [tree.category for tree in Parser().parse(broken)] == [VIRTUAL]
    assert words([Parser().reorder(broken).result]) == ["i books read ) she Seoul to goes ."]
    assert Parser(without=("softening",)).reorder(broken).result == broken


def test_a_hat_and_shoes_are_worn_with_different_verbs():
    worn = [("coat", "코트", "입")] * 3 + [("hat", "모자", "쓰"), ("shoes", "신발", "신")] * 2
    dictionary = learn_dictionary(
        (
            Parser().parse(tag(f"I wore the {thing}.")),
            Sentence.parse(f"{noun}|NNG 를|JKO {verb}|VV 었|EP 다|EF"),
            [(1, 2), (3, 0)],
        )
        for thing, noun, verb in worn
    )
    orders = ["Wear a hat.", "Wear shoes."]
    assert [translated(text, dictionary) for text in orders] == ["모자를 써라.", "신발을 신어라."]
    assert translated(orders[0], dictionary, ("collocations",)) == "모자를 입어라."


SOUP = "I you the a not is was have to up off look for book books big and , . ? \" 's 3 Tom ㅋ that"


@given(st.lists(st.sampled_from(SOUP.split()), max_size=45))
@settings(max_examples=100, derandomize=True, deadline=None)
def test_any_words_get_an_order_that_loses_only_what_a_rule_deletes(tokens):
    reordering = Parser().reorder(tag_words(tokens))
    deleted = [move.position for move in reordering.moves if move.movement == "DEL"]
    assert sorted([*reordering.order, *deleted]) == list(range(len(tokens)))
    assert {word.form for word in reordering.deleted} <= {"a", "the", ","}
    translated(" ".join(tokens))


def test_a_parser_is_stored_as_a_grammar_file(tmp_path):
    parser = Parser(Grammar(Parser().grammar.lines()), without=("softening",))
    parser.grammar.weights[3] += 7
    parser.save(tmp_path / "grammar")
    loaded = Parser.load(tmp_path / "grammar")
    assert (loaded.grammar.weights, loaded.without) == (parser.grammar.weights, parser.without)
    assert loaded.reorder(tag(VALKYRIE)) == parser.reorder(tag(VALKYRIE))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nS -> NP VP", "line 2: a rule looks like"),
        ("S -> NP VP => 1 3", "line 1: .* parts 1 to 2 once"),
        ("S -> NP VP => 1 는 2", "line 1: .* not a tagged token"),
        ("A -> B => 1\nB -> A => 1", "in a circle"),
        ("# kmr grammar, format 2", "newer release"),
        ("# switched off: brakes", "line 1: there is no module 'brakes'"),
    ],
)
def test_a_bad_grammar_names_its_line(tmp_path, text, message):
    (tmp_path / "my.grammar").write_text(text, "utf-8")
    with pytest.raises(KmrError, match=f"my.grammar.*{message}"):
        Parser.load(tmp_path / "my.grammar")
