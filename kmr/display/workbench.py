"""The workbench's controls. What they ask is answered by `kmr.testbed.workbench.Bench`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import pandas as pd

from kmr.display import panels
from kmr.display._controls import Draft, check_korean, live_view
from kmr.display.figure import Figure, as_text
from kmr.display.reorderings import diagram
from kmr.display.source import Origin
from kmr.display.tables import Shown, table
from kmr.errors import KmrError
from kmr.testbed.words.glosses import CREDIT
from kmr.testbed.workbench import Bench, draft

_TABS = ("Out of order", "Last edit", "Sentences", "Attempts", "Translations")
_RANKED, _LISTED = 5, 50


class Workbench(Bench):
    """Write rules, and see at once what they do. End a cell with it to get the controls.

    `Workbench()` starts on the phrasebook, and `Workbench("my.rules", "everyday")` takes saved
    rules to another corpus. It is a `Bench`, so code can do all that the controls do, and they
    follow. In a saved notebook it is a picture. The rules in its box are kept in `.kmr-drafts`,
    and come back when the cell is run again.
    """

    _controls: "_Controls | None" = None

    @property
    def source(self) -> Origin:
        """Where its figures come from, for `table` and the charts."""
        return Origin.live(self.scope)

    @property
    def bleu_source(self) -> Origin:
        """The same for `bleu` and `history`."""
        return Origin.live(f"the {self.study.corpus.name} corpus").at(self.history().attrs["scope"])

    @property
    def widget(self) -> widgets.Widget:
        """The controls."""
        self._controls = self._controls or _Controls(self)
        return self._controls.widget

    def report(self) -> Shown:
        """What the last edit did to the order score, above a table of what each rule decides."""
        change = f"{self.score - self.previous_score:+.2f}: {panels.headline(self)}"
        return table(panels._usage(self), self.source, f"Order score {self.score:.1f} ({change})")

    def picture(self) -> Figure:
        """The present state, as a figure."""
        return panels.picture(self, self.source)

    def bleu(self) -> pd.DataFrame:
        row = super().bleu()
        if self._controls:
            self._controls.show_attempt()
        return row

    def save(self, path: str | Path = "my.rules") -> Path:
        written = super().save(path)
        if self._controls and self._controls.resumed:  # a cell that opens this file starts here
            self._controls.draft.resume(draft.text_of(written))
            self._controls.draft.keep(self.rules)
        return written

    def _edited(self) -> None:
        super()._edited()
        if self._controls:
            self._controls.refresh()

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        view = live_view(self.widget)
        if self._controls:
            self._controls.resume()
        return view | self.picture()._repr_mimebundle_()


class _Controls:
    def __init__(self, bench: Workbench) -> None:
        self.bench, self.ranking = bench, list[Any]()
        self.start, self.draft, self.resumed = bench.rules, Draft(), False
        self.tested: tuple[int, list[str]] | None = None  # the attempt shown, and its rules
        self.score, self.message, self.examples = (widgets.HTML() for _ in range(3))
        self.changes, self.picture, self.attempts = (widgets.HTML() for _ in range(3))
        self.translated = widgets.HTML("<p>Press <b>Test with BLEU</b> to see translations.</p>")
        self.which = widgets.HTML()
        tabs = [self._ranking_tab(), self.changes, self._sentences_tab(), self.attempts]
        self.tabs = widgets.Tab([*tabs, widgets.VBox([self.which, self.translated])])
        for number, title in enumerate(_TABS):  # ipywidgets 7 takes no `titles`
            self.tabs.set_title(number, title)
        self.tabs.observe(self._safely(self._pick), "selected_index")
        notes = f"<small>Order is measured on {as_text(bench.scope)}. {CREDIT}</small>"
        parts = [*self._editor(), self.message, self.tabs, widgets.HTML(panels.STYLE + notes)]
        self.widget = widgets.VBox(parts, layout={"max_width": "900px"}).add_class("kmr-bench")
        self.attempts.value = panels.attempts(bench)
        self.refresh()

    def _editor(self) -> list[widgets.Widget]:
        self.rules = widgets.Textarea(
            placeholder="Your rules, one on each line",
            continuous_update=False,  # it is sent when a button takes the focus
            layout={"width": "48%", "height": "158px"},
        )
        self.rules.observe(self._safely(self._typed), "value")
        self.score.layout.flex = "1 1 0"
        self.file = widgets.Text("my.rules", placeholder="File name", layout={"width": "130px"})
        buttons = [
            self._button("Apply", self._apply, button_style="primary"),
            self._button("Undo", self._undo),
            self._button("Test with BLEU", self._test, button_style="success"),
            self._button("Save as", self._save),
        ]
        top = widgets.HBox([self.rules, self.score], layout={"grid_gap": "10px"})
        again = self._button("Start again", self._start_again)
        return [top, widgets.HBox([*buttons, self.file, again], layout={"flex_flow": "row wrap"})]

    def _ranking_tab(self) -> widgets.Widget:
        self.names, self.bars = [], []
        for rank in range(_RANKED):
            self.names.append(self._button("", partial(self._choose, rank)).add_class("kmr-name"))
            self.names[-1].layout = {"width": "auto", "height": "24px", "margin": "1px 0"}
            self.bars.append(widgets.HTML(layout={"margin": "0", "overflow": "hidden"}))
        grid = widgets.GridBox(
            [each for pair in zip(self.names, self.bars, strict=True) for each in pair],
            layout={"grid_template_columns": "max-content minmax(0,1fr)", "grid_gap": "0 10px"},
        )
        key = "What one more rule could add to the order score. Click a name for examples."
        self.chosen = 0
        hint = self._button("Hint", lambda: self._choose(self.chosen, hint=True))
        hint.layout.flex = "none"
        heading = widgets.HBox([widgets.HTML(f"<small>{key}</small>"), hint])
        heading.layout.justify_content = "space-between"
        return widgets.VBox([heading, grid, self.examples])

    def _sentences_tab(self) -> widgets.Widget:
        wide = {"width": "auto"}
        self.query = widgets.Text(
            placeholder="Search: ticket, (past), hakgyo, JKO or object-particle _", layout=wide
        )
        self.found = widgets.Select(rows=4, layout=wide)
        self.own = widgets.Text(
            placeholder="Or paste Korean of your own, plain or tagged, and press Enter",
            continuous_update=False,
            layout=wide,
        )
        self.query.observe(self._safely(self._search), "value")
        self.found.observe(self._safely(self._pick_found), "value")
        self.own.observe(self._safely(self._pick), "value")
        return widgets.VBox([self.query, self.found, self.own, self.picture])

    def _button(self, label: str, action: Callable[[], None], **style: str) -> widgets.Button:
        button = widgets.Button(description=label, layout={"width": "auto"}, **style)
        button.on_click(self._safely(action))
        return button

    def _safely(self, action: Callable[[], None]) -> Callable[[object], None]:
        """A widget's callback would hide an error in the log, so show it."""

        def callback(_: object) -> None:
            self.message.value = ""
            try:
                action()
            except KmrError as error:
                self.message.value = panels.alert(error)

        return callback

    def resume(self) -> None:
        """Bring back the rules that this cell's last workbench held, and keep them from now on."""
        if self.resumed:
            return
        self.resumed = True
        if (text := self.draft.resume(self.bench.rules)) is not None:
            self.rules.value = text
            del self.bench._states[:-1]  # so that one Undo too many cannot wipe them
            self.message.value += "<p>Your rules from last time are back.</p>"

    def refresh(self) -> None:
        """Follow an edit. The ranking takes longest, so it comes last."""
        self.rules.value = self.bench.rules
        self.score.value, self.changes.value = panels.score(self.bench), panels.changes(self.bench)
        self._name_attempt()
        self._pick()
        self.ranking = list(self.bench.constructions(_RANKED).itertuples())
        for rank, (name, bar) in enumerate(zip(self.names, self.bars, strict=True)):
            row = self.ranking[rank] if rank < len(self.ranking) else None
            name.description = row.construction if row else ""
            name.layout.visibility = "visible" if row else "hidden"
            bar.value = panels.construction(row, self.ranking[0].rise) if row else ""
        self._choose(0)

    def show_attempt(self) -> None:
        """Follow a test. The verdict is shown at once, since the starter rules may need theirs."""
        self.attempts.value = panels.attempts(self.bench)
        self.translated.value = panels._helped_and_hurt(self.bench)
        self.tested = self.bench._attempt(), list(map(str, self.bench.reorderer.rules))
        self._name_attempt()
        self.attempts.value += panels._comparisons(self.bench)

    def _name_attempt(self) -> None:
        if self.tested:
            number, rules = self.tested
            self.which.value = f"<p><b>These are the translations of attempt {number}.</b></p>"
            if rules != list(map(str, self.bench.reorderer.rules)):
                self.which.value += panels.alert("Your rules have changed since. Test them again.")

    def _choose(self, rank: int, hint: bool = False) -> None:
        self.chosen = rank
        for each, name in enumerate(self.names):
            name.button_style = "primary" if each == rank else ""
        if self.ranking:
            self.examples.value = panels.examples(self.bench, self.ranking[rank], hint)
        else:
            self.examples.value = "<p>No one rule on a common construction would help.</p>"

    def _typed(self) -> None:
        """Keep the text first: it may have a mistake, and the cell may be run again at once."""
        try:
            self.draft.keep(self.rules.value)
        finally:
            self._apply()

    def _start_again(self) -> None:
        self.rules.value = self.start
        self.message.value = "<p>These are the starting rules. <b>Undo</b> brings yours back.</p>"

    def _apply(self) -> None:
        self.bench.edit(self.rules.value)

    def _undo(self) -> None:
        """Text with a mistake in it was never applied, so it is the first thing to go."""
        try:
            self._apply()
        except KmrError:
            self.rules.value = self.bench.rules
        else:
            self.bench.undo()

    def _test(self) -> None:
        self._apply()
        self.tabs.selected_index = _TABS.index("Attempts")
        self.message.value = '<p aria-busy="true">Training translators and translating…</p>'
        try:
            self.bench.bleu()
        finally:
            self.message.value = ""

    def _save(self) -> None:
        self._apply()
        wanted = self.file.value.strip()
        written = self.bench.save(wanted)
        why = "" if wanted.endswith(written.name) else f", since {wanted} holds other work"
        self.message.value = f"<p>{as_text(f'Saved as {written}{why}.')}</p>"

    def _search(self) -> None:
        self.picture.value = ""  # a refused search leaves no old drawing
        found = self.bench.search(self.query.value, _LISTED)
        self.own.value = ""
        self.found.options = list(zip(found.english, found.sentence.tolist(), strict=True))
        self.found.index = 0 if len(found) else None
        self._pick()

    def _pick_found(self) -> None:
        self.own.value = ""
        self._pick()

    def _pick(self) -> None:
        if self.tabs.selected_index != _TABS.index("Sentences"):
            return
        if not self.found.options and not self.query.value:
            self._search()
        elif text := self.own.value.strip():
            try:
                check_korean(text)
                self.picture.value = panels.image(diagram(self.bench.reorder(text)))
            except KmrError as error:
                self.picture.value = panels.alert(error)
        elif (number := self.found.value) is None:
            self.picture.value = "<p>No sentence has all of those words.</p>"
        else:
            reordering, english = self.bench.reorder(number), self.bench.english(number)
            self.picture.value = panels.image(diagram(reordering, english, f"Sentence {number}"))
