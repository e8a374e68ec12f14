"""Charts from tidy frames. Each takes an `Origin` and prints it under the title.

Rows and groups keep the order that they have in the frame. A column's name is its axis title, so
rename columns to what a reader should see.
"""

import re
import textwrap
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from kmr.display.palette import _SYSTEMS, BLUE, INK, MUTED, SERIES
from kmr.display.source import Origin, label_of
from kmr.errors import KmrError

Chart = Any  # Altair's plain, layered and concatenated charts share no public type
WIDTH = 440
_VALUE_COLUMN = 44
_ROOM_FOR_INTERVALS = 400  # a narrower chart stands beside another, and lists only its values


def titled(chart: Chart, source: Origin, title: str, note: str = "", width: int = WIDTH) -> Chart:
    """Label any Altair chart as all of ours are labelled."""
    columns = (width + 120) // 6
    subtitle = [*textwrap.wrap(label_of(source), columns), *textwrap.wrap(note, columns)]
    heading = alt.Title(textwrap.wrap(title, columns * 3 // 4) or "", subtitle=subtitle)
    return chart.properties(title=heading, width=width)


def beside(*charts: Chart, shared: bool = False) -> Chart:
    """Charts in a row, each with its own source. Make each about 260 wide.

    With `shared` they have the same axes and legend, and only the first names its rows.
    """
    if not shared:
        return alt.hconcat(*charts).resolve_scale(color="independent", shape="independent")
    first, *rest = (chart.copy() for chart in charts)
    for layer in (layer for chart in rest for layer in getattr(chart, "layer", [])):
        if getattr(layer.encoding.y, "shorthand", None) == "label:N":
            layer.encoding.y = layer.encoding.y.axis(labels=False)
    return alt.hconcat(first, *rest).resolve_scale(x="shared", y="shared")


def system_colours(systems: Iterable[str]) -> alt.Scale:
    """Make the colour scale in which each of our systems has the colour that it always has.

    Other names take the colours that are left.
    """
    own = {name: _own_colour(name) for name in systems}
    spare = cycle([colour for colour in SERIES if colour not in own.values()])
    return alt.Scale(domain=list(own), range=[colour or next(spare) for colour in own.values()])


def _own_colour(label: str) -> str | None:
    """Find a system's colour, by its name or by the label that `described` gives it."""
    return _SYSTEMS.get(re.sub(r"( rules)?:.*| †$", "", label))


def bleu_chart(
    results: pd.DataFrame, source: Origin, title: str = "BLEU by system", width: int = WIDTH
) -> Chart:
    """Columns: system and bleu; if present, also distortion, ci_low and ci_high."""
    ends = ("ci_low", "ci_high")
    return intervals(results, source, title, "bleu", *ends, axis="BLEU", width=width)


def gain_chart(
    results: pd.DataFrame,
    source: Origin,
    title: str = "Gain over the baseline",
    width: int = WIDTH,
    *,
    label: str = "system",
    group: str = "distortion",
    relative: bool = False,
) -> Chart:
    """Columns: `label` and gain; if present, also `group`, gain_low and gain_high.

    `relative` shows each gain as a percentage of its own baseline, and needs the column bleu.
    """
    columns, axis, digits = ("gain", "gain_low", "gain_high"), "BLEU gained", 2
    if relative:
        scores = _columns(results, bleu="bleu", gain="gain")
        percent = (scores.bleu - scores.gain).to_numpy() / 100
        results = results.assign(**{c: results[c] / percent for c in columns if c in results})
        axis, digits = "gain, as % of the baseline's BLEU", 1
    return intervals(results, source, title, *columns, axis, label, group, True, digits, width)


def intervals(
    frame: pd.DataFrame,
    source: Origin,
    title: str,
    value: str,
    low: str,
    high: str,
    axis: str = "",
    label: str = "system",
    group: str = "distortion",
    zero: bool = False,
    digits: int = 2,
    width: int = WIDTH,
) -> Chart:
    """Draw a dot for each value on a line for its 95% interval, and list the values beside them.

    `zero` adds a line at no change. Where each row has a distortion limit of its own, as under
    the fair protocol, the limit is listed with the value.
    """
    ranged = low in frame and high in frame
    grouped = group if group in frame else None
    ends = {"low": low, "high": high} if ranged else {}
    data = _columns(frame, label=label, value=value, group=grouped, **ends)
    _one_row_each(data, label, grouped)
    data = data.dropna(subset="value")
    written = f"{{:{'+' if zero else ''}.{digits}f}}".format
    data["text"], data["detail"] = data["value"].map(written), ""
    if ranged and width >= _ROOM_FOR_INTERVALS:
        known = data.dropna(subset=["low", "high"])
        data.loc[known.index, "detail"] = [
            f"{written(a)} to {written(b)}" for a, b in zip(known.low, known.high, strict=True)
        ]
    if grouped == "distortion" and not _side_by_side(data) and data["group"].nunique() > 1:
        data["detail"] = (data["detail"] + ", limit " + data.pop("group")).str.removeprefix(", ")
    reach = [*data.filter(["value", *ends]).melt(value_name="x").x.dropna(), *([0] if zero else [])]
    least, most = min(reach, default=0), max(reach, default=1)
    margin = 0.05 * (most - least or 1)
    scale = alt.Scale(domain=[least - margin, most + margin], nice=False)

    def along(field: str) -> alt.X:
        return alt.X(f"{field}:Q", title=axis or value, scale=scale, axis=alt.Axis(tickCount=6))

    if by_system := any(map(_own_colour, data["label"])):
        data["colour"] = [_own_colour(label) or BLUE for label in data["label"]]
    rows = _rows(data)
    name = "distortion limit" if group == "distortion" else group
    below = {"orient": "bottom", "titleOrient": "left"}  # on the right it would cover the values
    marks = rows.encode(**_by_group(data, name, "color", legend=below))
    if by_system:  # groups are then told apart by their shapes
        marks = rows.encode(color=alt.Color("colour:N", scale=None))
    dots = marks.mark_point(filled=True, size=70, opacity=1)
    plotted = width - _VALUE_COLUMN
    column = plotted + _VALUE_COLUMN
    layers = [
        dots.encode(x=along("value"), **_by_group(data, name, "shape", legend=below)),
        rows.mark_text(align="right", x=column, fontWeight="bold").encode(text="text:N"),
        rows.mark_text(align="left", x=column + 8, color=MUTED).encode(text="detail:N"),
    ]
    if ranged:
        layers.insert(
            0, marks.mark_rule(strokeWidth=2, color=BLUE).encode(x=along("low"), x2="high:Q")
        )
    if zero:
        origin = alt.Chart(pd.DataFrame({"value": [0]})).mark_rule(color=INK, strokeDash=[4, 3])
        layers.insert(0, origin.encode(x=along("value")))
    note = "Lines are 95% confidence intervals." if ranged else ""
    chart = titled(alt.layer(*layers), source, title, note, width)
    return chart.properties(width=plotted, height=_height(data))


def bars(
    frame: pd.DataFrame,
    source: Origin,
    title: str,
    label: str,
    value: str,
    group: str | None = None,
    format: str = ",.4~r",
    width: int = WIDTH,
) -> Chart:
    """Horizontal bars, each with its value written in a d3 `format`, such as ".1%" or ".2f"."""
    data = _columns(frame, label=label, value=value, group=group)
    _one_row_each(data, label, group)
    data = data.dropna(subset="value")
    data["end"] = data["value"].clip(lower=0)
    axis = alt.Axis(tickCount=5, title=value, format=".0%" if "%" in format else alt.Undefined)
    rows = _rows(data)
    drawn = rows.mark_bar().encode(x=alt.X("value:Q", axis=axis), **_by_group(data, group, "color"))
    written = rows.mark_text(align="left", dx=4).encode(
        x="end:Q", text=alt.Text("value:Q", format=format)
    )
    return titled((drawn + written).properties(height=_height(data)), source, title, width=width)


def line(
    frame: pd.DataFrame,
    source: Origin,
    title: str,
    x: str,
    y: str,
    group: str | None = None,
    band: tuple[str, str] | None = None,
    log_x: bool = False,
    width: int = WIDTH,
) -> Chart:
    """A line for each group. `band` names the two columns of a 95% interval."""
    low, high = band or (None, None)
    data = _columns(frame, x=x, y=y, group=group, low=low, high=high)
    ticks = sorted(set(data["x"].tolist()))
    across = alt.X(
        "x:Q",
        title=x,
        scale=alt.Scale(type="log" if log_x else "linear", zero=False, nice=False, padding=12),
        axis=alt.Axis(values=ticks, format=",~r") if len(ticks) <= 12 else alt.Axis(),
    )
    base = alt.Chart(data).encode(x=across, **_by_group(data, group, "color"))
    up = alt.Y("y:Q", title=y, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=6))
    layers = [base.mark_line().encode(y=up)]
    if len(ticks) <= 30:
        dots = base.mark_point(filled=True, size=55, opacity=1)
        layers.append(dots.encode(y=up, **_by_group(data, group, "shape")))
    if band:
        layers.insert(0, base.mark_area(opacity=0.15).encode(alt.Y("low:Q", title=y), y2="high:Q"))
    note = "Bands are 95% confidence intervals." if band else ""
    return titled(alt.layer(*layers), source, title, note, width)


def scatter(
    frame: pd.DataFrame,
    source: Origin,
    title: str,
    x: str,
    y: str,
    label: str | None = None,
    group: str | None = None,
    width: int = WIDTH,
) -> Chart:
    """A point for each row, named by its `label`."""
    data = _columns(frame, x=x, y=y, label=label, group=group)
    scale, axis = alt.Scale(zero=False, padding=24), alt.Axis(tickCount=6)
    base = alt.Chart(data).encode(
        alt.X("x:Q", title=x, scale=scale, axis=axis), alt.Y("y:Q", title=y, scale=scale, axis=axis)
    )
    chart: Chart = base.mark_point(filled=True, size=70, opacity=0.9)
    chart = chart.encode(**_by_group(data, group, "color", "shape"))
    if label:
        chart += base.mark_text(align="left", dx=7, dy=-6, color=MUTED).encode(text="label:N")
    return titled(chart, source, title, width=width)


def histogram(
    values: Iterable[float],
    source: Origin,
    title: str,
    x: str,
    y: str = "count",
    bins: int = 30,
    width: int = WIDTH,
) -> Chart:
    """Counted here, so the chart holds one row a bin however many values there are."""
    numbers = np.fromiter(values, float)
    numbers = numbers[np.isfinite(numbers)]
    if not len(numbers):
        raise KmrError("a histogram needs at least one value")
    if (numbers == numbers.round()).all():  # each bin takes equally many whole numbers
        step = np.ceil((np.ptp(numbers) + 1) / bins)
        edges = np.arange(numbers.min() - 0.5, numbers.max() + step, step)
    else:
        edges = np.histogram_bin_edges(numbers, bins)
    counts, _ = np.histogram(numbers, edges)
    data = pd.DataFrame({"start": edges[:-1], "end": edges[1:], "count": counts})
    across = alt.X("start:Q", title=x, scale=alt.Scale(zero=False, nice=False))
    chart = (
        alt.Chart(data, height=180)
        .mark_rect(stroke="white", strokeWidth=0.5)
        .encode(
            across.axis(grid=False, tickCount=8),
            alt.Y("count:Q", title=y, axis=alt.Axis(tickCount=5)),
            x2="end:Q",
            y2=alt.datum(0),
        )
    )
    return titled(chart, source, title, width=width)


def _columns(frame: pd.DataFrame, **roles: str | None) -> pd.DataFrame:
    """Only what is plotted, under plain names: Vega-Lite misreads dots and brackets in a name."""
    data = pd.DataFrame(index=range(len(frame)))
    for role, column in roles.items():
        if column is None:
            continue
        if column not in frame:
            raise KmrError(f"no column {column!r}; there are {', '.join(map(str, frame.columns))}")
        cells = frame[column].tolist()
        data[role] = list(map(str, cells)) if role in ("label", "group") else cells
    return data


def _one_row_each(data: pd.DataFrame, label: str, group: str | None) -> None:
    if data.duplicated(["label", "group"] if group else ["label"]).any():
        names = f"{label} and {group}" if group else label
        raise KmrError(f"several rows have the same {names}, and would hide one another")


def _rows(data: pd.DataFrame) -> alt.Chart:
    labels = alt.Scale(domain=list(data["label"].unique()), paddingInner=0.25, paddingOuter=0.15)
    chart = alt.Chart(data).encode(y=alt.Y("label:N", title=None, scale=labels.copy()))
    if not _side_by_side(data):
        return chart
    groups = alt.Scale(domain=list(data["group"].unique()))
    return chart.encode(yOffset=alt.YOffset("group:N", scale=groups))


def _side_by_side(data: pd.DataFrame) -> bool:
    """Do groups share a row? If not, they only colour it."""
    return bool(data["label"].duplicated().any())


def _height(data: pd.DataFrame) -> int:
    groups = data["group"].nunique() if _side_by_side(data) else 1
    return max(data["label"].nunique(), 1) * (8 + 16 * groups)


def _by_group(
    data: pd.DataFrame, title: str | None, *channels: str, **options: Any
) -> dict[str, Any]:
    if "group" not in data:
        return {}
    scale = {"domain": list(data["group"].unique())}
    encoding = {"field": "group", "type": "nominal", "title": title, "scale": scale}
    encodings = dict.fromkeys(channels, encoding | options)
    if "color" in channels and any(map(_own_colour, scale["domain"])):
        encodings["color"] = encoding | options | {"scale": system_colours(scale["domain"])}
    return encodings
