"""Type a sentence, switch movement types, edit a rule; see the order, reasons and translation."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import ipywidgets as widgets
import pandas as pd

from kmr.analysis.korean import morphemes_of
from kmr.display._controls import Draft, check_korean, live_view
from kmr.display.figure import Canvas, Figure, stacked
from kmr.display.palette import MUTED
from kmr.display.panels import alert, image
from kmr.display.reorderings import diagram
from kmr.display.source import Origin
from kmr.display.tables import reasons, table
from kmr.errors import KmrError, _placed
from kmr.reorder.by_rules import RuleReorderer
from kmr.reorder.reordering import Reordering
from kmr.rules.notation import parse_rules, thesis_rules
from kmr.rules.rule import ANY_TAG, Rule
from kmr.testbed.experiment.training import train_with
from kmr.testbed.models.model import Model
from kmr.testbed.studies.study import Study

_TYPES = {
    "PI": "PI: within a phrase",
    "CI": "CI: within a clause",
    "CE": "CE: to the next clause",
    "O": "O: delete",
}


def edited(rules: Sequence[Rule], edits: Sequence[Rule]) -> tuple[Rule, ...]:
    """Each edit replaces the rule with its morpheme and context, or else is added."""

    def replaces(edit: Rule, rule: Rule) -> bool:
        same = edit.form == rule.form and set(edit.context) == set(rule.context)
        return same and edit.tag in (rule.tag, ANY_TAG)

    return (*edits, *(rule for rule in rules if not any(replaces(edit, rule) for edit in edits)))


class Outcome(NamedTuple):
    reordering: Reordering
    plain: str  # the translation of the original order
    translation: str


class Playground:
    """The thesis's rules with your edits. Each change of rules trains a new translator.

    In a saved notebook, where no kernel answers, it is a picture of its first state.
    """

    def __init__(
        self,
        study: Study,
        sentence: str = "비가 오면 저는 집에 갑니다.",
        rules: str = "에|JKB → E()%SPN\n면|EC → E()%SCI",
    ) -> None:
        self.study, self._draft = study, Draft()
        self._model = lru_cache(maxsize=8)(self._train)
        wide = {"layout": {"width": "95%"}, "continuous_update": False}
        self.sentence = widgets.Text(sentence, description="Korean", **wide)
        self.rules = widgets.Textarea(rules, description="Your rules", rows=3, **wide)
        self.switches = {
            name: widgets.Checkbox(True, description=label, indent=False, layout={"width": "auto"})
            for name, label in _TYPES.items()
        }
        self.distortion = widgets.IntSlider(
            0, 0, 6, description="Distortion limit", continuous_update=False
        )
        self.distortion.style.description_width = "initial"
        # Pressing it takes the focus from a box, which is what sends the box's text.
        apply = widgets.Button(description="Apply", button_style="primary")
        apply.on_click(self._refresh)
        self.view = widgets.HTML()
        for control in (self.sentence, self.rules, self.distortion, *self.switches.values()):
            control.observe(self._refresh, "value")
        row = {"flex_flow": "row wrap", "grid_gap": "0 20px", "margin": "2px 0 2px 88px"}
        switches = widgets.HBox(list(self.switches.values()), layout=row)
        last = widgets.HBox([self.distortion, apply], layout=row)
        self.widget = widgets.VBox([self.sentence, switches, self.rules, last, self.view])
        self._refresh()

    def _train(self, rules: tuple[Rule, ...], only: tuple[str, ...]) -> Model:
        return train_with(self.study, RuleReorderer(rules, only))

    def outcome(self) -> Outcome:
        """What the controls ask for now."""
        check_korean(self.sentence.value)
        with _placed("Your rules"):
            rules = edited(thesis_rules(), parse_rules(self.rules.value))
        only = tuple(name for name, switch in self.switches.items() if switch.value)
        base, model = self._model((), ()), self._model(rules, only)
        sentence = morphemes_of(self.sentence.value)
        plain, translation = (
            each.translate_tagged([sentence], self.distortion.value)[0] for each in (base, model)
        )
        return Outcome(model.front_end.reorderer.reorder(sentence), plain, translation)

    def _refresh(self, _: object = None) -> None:
        self.view.value = f'<div style="opacity:.4" aria-busy="true">{self.view.value}</div>'
        try:
            self._draft.keep(self.rules.value)
            outcome = self.outcome()
        except KmrError as error:
            self.view.value = alert(error)
            return
        translations = pd.DataFrame(_translations(outcome), columns=["Korean order", "English"])
        self.view.value = (
            f"{image(diagram(outcome.reordering))}"
            '<div class="jp-RenderedHTMLCommon" style="line-height:1.4">'
            f"{table(translations, Origin.of(self.study), 'The translation').rich}"
            f"{reasons(outcome.reordering).rich}</div>"
        )

    def picture(self) -> Figure:
        """The present state, as a figure."""
        outcome = self.outcome()
        settings = [
            f"Korean: {self.sentence.value}",
            "Switched on: " + ", ".join(name for name, on in self.switches.items() if on.value),
            f"Your rules: {'; '.join(self.rules.value.splitlines())}",
            f"Distortion limit: {self.distortion.value}",
        ]
        results = [f"From the {order} order: {text}" for order, text in _translations(outcome)]
        results += [move.reason for move in outcome.reordering.moves]
        source = str(Origin.of(self.study))
        return stacked(
            _lines("The playground. Run this cell in JupyterLab to get the controls.", settings),
            diagram(outcome.reordering),
            _lines("The translation, and the rules that decided", results, source),
        )

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        if (text := self._draft.resume(self.rules.value)) is not None:
            self.rules.value = text
        try:
            still = self.picture()._repr_mimebundle_()
        except KmrError as error:
            still = {"text/plain": str(error)}
        return live_view(self.widget) | still


def _translations(outcome: Outcome) -> list[tuple[str, str]]:
    return [("original", outcome.plain), ("new", outcome.translation)]


def _lines(title: str, lines: list[str], source: str = "") -> Figure:
    canvas = Canvas()
    top = canvas.paragraph(source, canvas.heading(title), 700, 11.5, MUTED)
    for line in lines:
        top = canvas.paragraph(line, top, 700, 13)
    return canvas.figure(title, source, *lines)
