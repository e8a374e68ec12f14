import pytest

from kmr.display.rule_book import RuleBook
from kmr.display.source import Source
from kmr.rules.notation import parse_rule, thesis_rules


@pytest.fixture
def book():
    return RuleBook(thesis_rules(), Source.THESIS)


def test_a_search_needs_every_word_whole_and_in_either_case(book):
    assert len(book.find("nci")) == 17  # Appendix A's count
    assert book.find("뿐 DEL").rule.tolist() == ["뿐 → E()%DEL"]
    assert book.find("NC").empty


def test_typing_narrows_the_view_but_a_saved_notebook_keeps_every_rule(book):
    book.box.value = "NCI"
    assert book.view.value.count("<tr>") == 1 + 17
    assert book._repr_mimebundle_()["text/html"].count("<tr>") == 1 + 268


def test_a_query_stays_text(book):
    book.box.value = "<script>("
    assert "<script" not in book.view.value
    assert "0 of 268" in book.view.value


def test_every_rule_can_be_copied_from_the_table(book):
    assert tuple(map(parse_rule, book.rows.rule, book.rows.tag)) == thesis_rules()
