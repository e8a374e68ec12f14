"""The workbench's panels as HTML, and its still picture. Every text from outside is escaped."""

import base64
from collections.abc import Iterable
from typing import Any

import pandas as pd

from kmr.display._templates import template
from kmr.display.figure import Canvas, Figure, as_text, stacked
from kmr.display.palette import BLUE, FAINT, GREEN, GREY, MUTED, VERMILION
from kmr.display.sentences import interlinear
from kmr.display.source import Origin
from kmr.display.tables import _gain
from kmr.sentence import Sentence
from kmr.testbed.words.glosses import CREDIT, gloss
from kmr.testbed.workbench import Bench

_COLOURS = {"clear gain": GREEN, "could be luck": GREY, "clear loss": VERMILION}
STYLE = f"<style>\n{template('panels.css')}</style>"


def alert(message: object) -> str:
    bar = f"border-left:4px solid {VERMILION};padding-left:8px;white-space:pre-line"
    return f'<p role="alert" style="{bar}">{as_text(message)}</p>'


def image(figure: Figure) -> str:
    svg = base64.b64encode(figure.svg().encode()).decode()
    source = f"data:image/svg+xml;base64,{svg}"
    return f'<img alt="{as_text(figure.text)}" src="{source}" style="max-width:100%">'


def headline(bench: Bench) -> str:
    """What the last edit did, as plain text."""
    effects = bench.changes(None).effect
    better, worse = ((effects == effect).sum() for effect in ("better", "worse"))
    return f"{better:,} sentences better, {worse:,} worse"


def score(bench: Bench) -> str:
    """The order score, its last change, and how many places each rule decides."""
    rows = [
        f'<tr><td class="kmr-number"><small>{row.line}</small></td><td><code>{as_text(row.rule)}'
        f'</code>{_note(row)}</td><td class="kmr-number">{row.decides:,}</td></tr>'
        for row in _rows(_usage(bench))
    ]
    return (
        f'<p role="status">Order score<b class="kmr-score">{bench.score:.1f}</b>'
        f"{_signed(bench.score - bench.previous_score)} "
        f"<small>began at {bench.korean_score:.1f}</small></p>"
        '<div style="max-height:124px;overflow:auto;display:flex;flex-direction:column-reverse">'
        '<table><tr class="kmr-head"><th></th><th>rule</th><th class="kmr-number">decides</th></tr>'
        f"{''.join(rows)}</table></div>"
    )


def _usage(bench: Bench) -> pd.DataFrame:
    """Return `firing`, whose notes programs rely on, with those notes in the course's words."""
    frame, words = bench.firing(), {"outranked": "overridden", "never fires": "fits nowhere"}
    return frame.assign(note=frame.note.replace(words, regex=True))


def construction(row: Any, most: float) -> str:
    """What stands beside a construction's button."""
    bar = f"width:{max(2, 40 * row.rise / most):.0f}px;height:10px;background:{BLUE}"
    return (
        f'<div class="kmr-row" title="{as_text(row.example)}; in {row.sentences:,} sentences">'
        f'<div style="flex:0 0 40px"><div style="{bar}"></div></div><b>{row.rise:+.2f}</b>'
        f"<span>{as_text(row.example)}</span></div>"
    )


def examples(bench: Bench, row: Any, hint: bool) -> str:
    """A construction's name, ready to copy, above two sentences that have it."""
    at_gaps = "_" in row.construction
    finish = "swap or keep, and a strength" if at_gaps else "a movement, such as %SPN"
    html = f"<p><code>{as_text(row.construction)}</code> means {as_text(row.meaning)}. "
    html += f"Add {finish}.</p>"
    if hint:
        html += f'<p role="note"><b>Hint.</b> {as_text(bench.clue(row.construction))}</p>'
    for case in _rows(bench.examples(row.construction, 2)):
        cards = _cards(bench.sentence(case.sentence), case.position, at_gaps)
        lines = _labelled(("your order", case.yours), ("English", case.english))
        html += f'<div class="kmr-case">{cards}{lines}</div>'
    return html


def changes(bench: Bench) -> str:
    """The sentences that the last edit helped most and hurt most."""
    html = f"<p>In word order, the last edit made {headline(bench)}.</p>"
    for row in _rows(bench.changes(2)):
        html += _before_and_after(row, row.english, f"sentence {row.sentence}")
    return html


def attempts(bench: Bench) -> str:
    """Each test's gain and interval, as numbers and as a line beside zero."""
    history = bench.history()
    if history.empty:
        return f"<p>No attempts yet. <b>Test with BLEU</b> gives {history.attrs['scope']}.</p>"
    least, most = min(history.gain_low.min(), 0), max(history.gain_high.max(), 0)

    def x(gain: float) -> str:
        return f"{6 + 128 * (gain - least) / (most - least or 1):.1f}"

    html = "<tr><th>attempt</th><th>rules</th><th>order</th><th>BLEU</th>"
    html += "<th>gain (95% interval)</th><th></th><th></th></tr>"
    for row in _rows(history):
        colour = _COLOURS[row.verdict]
        line = (
            f'<svg width="140" height="22" style="display:block"><path d="M{x(0)} 0v22" '
            f'stroke="{GREY}"/><path d="M{x(row.gain_low)} 9H{x(row.gain_high)}" stroke="{colour}"'
            f' stroke-width="2"/><circle cx="{x(row.gain)}" cy="9" r="4" fill="{colour}"/></svg>'
        )
        cells = [row.attempt, row.rules, f"{row.order:.1f}", f"{row.bleu:.2f}", _gain(row), line]
        cells.append(_verdict(row.verdict))
        html += f'<tr title="{as_text(row.text)}">{"".join(f"<td>{c}</td>" for c in cells)}</tr>'
    return (
        f"<p>{history.attrs['scope']}. A gain is over the untuned baseline, which has no rules "
        f"and scores {history.base.iloc[0]:.2f}.</p><table>{html}</table>"
    )


def _comparisons(bench: Bench) -> str:
    """The present attempt against its other rivals, and what a win does and does not show."""
    rivals = _rows(bench.comparisons())[1:]
    html = "".join(
        f"<p>Attempt {bench._attempt()} against {row.against}: {_gain(row)}, "
        f"{_verdict(row.verdict)}</p>"
        for row in rivals
    )
    harder = (
        "For a harder challenge, call <code>fair_test()</code>: it tunes both translators, and "
        "gives each the limit that suits it best."
    )
    return f'<div class="kmr-case">{html}</div><p><small>{bench.caution} {harder}</small></p>'


def _helped_and_hurt(bench: Bench) -> str:
    """The translations that the present attempt helped most and hurt most."""
    frame = bench.helped_and_hurt(2)
    against, helped, hurt = (frame.attrs[name] for name in ("against", "helped", "hurt"))
    html = f"<p>{helped:,} translations beat those of {against}, and {hurt:,} are worse.</p>"
    for row in _rows(frame):
        html += _before_and_after(row, row.reference, row.korean)
    return html


def picture(bench: Bench, source: Origin) -> Figure:
    """The rules, the ranking, one example and the last attempt, for a page with no kernel."""
    canvas, ranking = Canvas(), _rows(bench.constructions(5))
    rules = bench.firing().rule.tolist()
    lines = rules[:8] + [f"and {len(rules) - 8} more"] * (len(rules) > 8) or ["(none yet)"]
    scored = f"Order score {bench.score:.1f}, from {bench.korean_score:.1f} with no rules"
    tested = [
        f"Attempt {row.attempt}: BLEU {_gain(row)}, {row.verdict}"
        for row in _rows(bench.history().tail(1))
    ]
    title = "The workbench. Run this cell in JupyterLab to get the controls."
    top = canvas.heading(title)
    canvas.box(0, top, 250, 17 * len(lines) + 30, rx=4, fill="none", stroke=FAINT)
    canvas.text("Your rules", 8, top + 16, 11, fill=MUTED)
    for number, line in enumerate(lines):
        canvas.text(line[:38], 8, top + 34 + 17 * number, 12.5)
    for number, line in enumerate([scored, *tested]):
        canvas.text(line, 270, top + 18 + 22 * number, 13, font_weight="" if number else "bold")
    top = canvas.height + 24
    canvas.text(
        "Most out of order, and what one more rule could add to the order score",
        0,
        top,
        11,
        fill=MUTED,
    )
    for row in ranking:
        top += 21
        canvas.text(row.construction, 0, top, 12.5)
        canvas.box(250, top - 10, max(2, 70 * row.rise / ranking[0].rise), 11, fill=BLUE)
        canvas.text(f"{row.rise:+.2f}", 328, top, 12.5)
        canvas.text(row.example, 376, top, 12.5)
    listed = [f"{row.construction} {row.rise:+.2f}" for row in ranking]
    figures = [canvas.figure(title, scored, *tested, *lines, *listed, notes=(f"{source}.", CREDIT))]
    for row in ranking[:1]:
        (number,) = bench.examples(row.construction, 1).sentence
        title = f"An example of {row.construction}, in your order"
        figures.append(interlinear(bench.reorder(number).result, bench.english(number), title))
    return stacked(*figures)


def _rows(frame: pd.DataFrame) -> list[Any]:
    return list(frame.itertuples(index=False))


def _signed(change: float, digits: int = 2) -> str:
    kind = "kmr-up" if change > 0 else "kmr-down" if change < 0 else ""
    return f'<b class="{kind}">{change:+.{digits}f}</b>'


def _verdict(verdict: str) -> str:
    return f'<b style="color:{_COLOURS[verdict]}">{verdict}</b>'


def _note(row: Any) -> str:
    kind = "" if row.decides else "kmr-down"
    return f'<br><small class="{kind}">{as_text(row.note)}</small>' if row.note else ""


def _labelled(*lines: tuple[str, str]) -> str:
    cells = (f'<tr><th style="width:64px">{a}</th><td>{as_text(b)}</td></tr>' for a, b in lines)
    return f"<table>{''.join(cells)}</table>"


def _before_and_after(row: Any, title: str, aside: str) -> str:
    lines = _labelled(("before", row.before), ("after", row.after))
    heading = f"{_signed(row.change, 0)} {as_text(title)} <small>{as_text(aside)}</small>"
    return f'<div class="kmr-case">{heading}{lines}</div>'


def _cards(sentence: Sentence, position: int, at_gap: bool) -> str:
    cards: Iterable[str] = (
        f'<span class="kmr-card{" kmr-shaded" * morpheme.functional}"'
        + f' style="outline:2px solid {VERMILION}"' * (at == position and not at_gap)
        + f">{as_text(gloss(morpheme) or morpheme.form)}<small>{as_text(morpheme)}</small></span>"
        + '<b class="kmr-gap">_</b>' * (at == position and at_gap)
        for at, morpheme in enumerate(sentence)
    )
    return f"<div>{''.join(cards)}</div>"
