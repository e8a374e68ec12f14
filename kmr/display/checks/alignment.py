"""The checks of notebook 02."""

from statistics import mean

from kmr.align.order import crossings
from kmr.align.symmetrize import symmetrize
from kmr.display import a3_record
from kmr.display.checks._answers import as_links, as_number, expect
from kmr.sentence import Links
from kmr.testbed.studies.study import Study


def count_crossings(answer: object, links: Links) -> None:
    count, right = as_number(answer), crossings(links)
    expect(count >= right, "There are more. Two links can cross without being neighbours.")
    expect(count == right, "There are fewer. Count each pair of links only once.")


def read_a_record(answer: object, record: str) -> None:
    links, right = as_links(answer), set(a3_record(record).links)
    expect({(en, ko) for ko, en in links} != right, "Put the Korean position first.")
    expect(len(links) <= len(right), "Too many. NULL and the empty brackets give no link.")
    expect(len(links) == len(right), "Too few. Each morpheme with a number after it has a link.")
    expect(links == right, "The record counts from 1, but we count both positions from 0.")


def be_the_heuristic(answer: object, squares: Links, rings: Links) -> None:
    accepted = as_links(answer) - set(squares)
    right = set(symmetrize([*squares, *rings], squares)) - set(squares)
    expect(accepted <= set(rings), "One of those is not a ring. Give the row first, from 0.")
    expect(
        accepted <= right, "One of those touches no accepted link, and has an end that is taken."
    )
    expect(accepted == right, "There are more. Diagonals count, and a wrong link can pass too.")


def unlinked_share(answer: object, study: Study) -> None:
    right = mean(
        position not in dict(pair.links)
        for pair in study.linked_pairs()
        for position, morpheme in enumerate(pair.korean)
        if morpheme.tag == "JKO"
    )
    share = as_number(answer)
    share /= 100 if share > 1 else 1
    hint = f"You have {share:.0%}. Keep only the morphemes tagged JKO, and divide by their number."
    expect(abs(share - right) <= 0.005, hint)
