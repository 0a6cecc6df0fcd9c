"""Whether unplot's answer has all that a chart shows. Each function gives the faults that it finds."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from charts import Array, Chart
from scipy.spatial import cKDTree

Json = dict[str, Any]

# Tolerances, as shares of an axis or of the colour bar, and for sectors in percent.
STEP, EDGE, CELL, SECTOR, SPOKE = 0.01, 0.01, 0.025, 0.5, 0.015
# The share of a band's places, and of the censoring marks that stand clear, that must be right.
MOST_PLACES, MOST_MARKS = 0.95, 0.8


def column(series: Json, key: str) -> Array:
    return np.array([point.get(key, np.nan) for point in series["points"]], float)


def staircase(corners: Array) -> Array:
    path = np.c_[np.repeat(corners[:, 0], 2)[1:], np.repeat(corners[:, 1], 2)[:-1]]
    along = np.r_[0, np.cumsum(np.abs(np.diff(path, axis=0)).sum(axis=1))]
    return np.column_stack([np.interp(np.arange(0, along[-1], STEP / 10), along, it) for it in path.T])


def gaps(places: Array, others: Array) -> Array:
    return np.asarray(cKDTree(others).query(places)[0]) if len(others) else np.ones(len(places))


def steps(chart: Chart, true: dict[str, Array], got: Json) -> Iterator[str]:
    if got["kind"] != "steps":
        yield f"is {got['kind']}"
        return
    own, places = np.c_[true["x"], true["y"]] / chart.ranges, np.c_[column(got, "x"), column(got, "y")] / chart.ranges
    is_mark = column(got, "censored") == 1
    drawn, read = staircase(own), staircase(places[~is_mark])
    if (off := max(gaps(drawn, read).max(), gaps(read, drawn).max())) > STEP:
        yield f"is {off:.3f} off"
    if (np.diff(places[:, 1]) * (1 if chart.style["rises"] else -1) < -1e-9).any():
        yield "turns back"
    marks = own[true["censored"] & bool(chart.style["mark"])]
    # A mark on a drop, on another arm or on another mark cannot be seen.
    others = [staircase(np.c_[it["x"], it["y"]] / chart.ranges) for it in chart.series if it is not true]
    clear = np.array([it for it in marks if np.sort(np.abs(own[:, 0] - it[0]))[1] > STEP / 2]).reshape(-1, 2)
    clear = clear[gaps(clear, np.vstack([np.empty((0, 2)), *others])) > 2 * STEP]
    if (missed := (gaps(clear, places[is_mark]) > STEP).sum()) > max(1, (1 - MOST_MARKS) * len(clear)):
        yield f"lacks {missed} of {len(clear)} marks"
    if (false := (gaps(places[is_mark], marks) > STEP).sum()) > 0.1 * len(marks):
        yield f"has {false} false marks"
    table = [{"time": time, "count": count} for time, count in zip(chart.style["ticks"], true["at_risk"]) if chart.style["table"]]
    if got.get("at_risk", []) != table:
        yield f"has the numbers at risk {[it['count'] for it in got.get('at_risk', [])]}"


def edges(chart: Chart, true: dict[str, Array], got: Json, keys: dict[str, str]) -> Iterator[str]:
    x, own = np.linspace(true["x"][0], true["x"][-1], 60), column(got, "x")
    if max(abs(own[0] - x[0]), abs(own[-1] - x[-1])) > EDGE * chart.ranges[0]:
        yield f"runs from {own[0]} to {own[-1]}"
    for key, true_key in keys.items():
        off = np.abs(np.interp(x, own, column(got, key)) - np.interp(x, true["x"], true[true_key])) / chart.ranges[1]
        if (off <= EDGE).mean() < MOST_PLACES:
            yield f"has {key} up to {off.max():.3f} off"


def band(chart: Chart, true: dict[str, Array], got: Json) -> Iterator[str]:
    true = true | {"middle": (true["low"] + true["high"]) / 2}
    yield from edges(chart, true, got, {"low": "low", "high": "high", "y": "y" if chart.style["line"] else "middle"})


def area(chart: Chart, true: dict[str, Array], got: Json) -> Iterator[str]:
    yield from edges(chart, true, got, {"y": "high"} if true is chart.series[0] else {"low": "low", "high": "high"})


def named(true: dict[Any, float], got: list[tuple[Any, float]], most: float) -> Iterator[str]:
    true, got = {plain(name): value for name, value in true.items()}, [(plain(name), value) for name, value in got]
    if sorted(true) != sorted(name for name, _ in got):
        yield f"has {len(got)} points for {len(true)}, and lacks {[name for name in true if name not in dict(got)][:3]}"
    elif (off := max(abs(true[name] - value) for name, value in got)) > most:
        yield f"is {off:.3f} off"


def cells(chart: Chart, true: dict[str, Array], got: Json) -> Iterator[str]:
    def share(value: float) -> float:
        low, high, own = (np.log(max(it, 1e-9)) if chart.style["log"] else it for it in (*chart.style["limits"], value))
        return float((own - low) / (high - low))

    wanted = {(chart.columns[x], chart.names[y]): share(value) for (y, x), value in np.ndenumerate(true["z"])}
    yield from named(wanted, [((it.get("x_text"), it.get("y_text")), share(it.get("z", np.inf))) for it in got["points"]], CELL)


def sectors(chart: Chart, true: dict[str, Array], got: Json) -> Iterator[str]:
    yield from named(dict(zip(chart.names, true["y"])), [(it.get("x_text"), it["y"]) for it in got["points"]], SECTOR)


def radar(chart: Chart, true: dict[str, Array], got: Json) -> Iterator[str]:
    most = chart.ranges[1]
    yield from named(dict(zip(chart.columns, true["y"] / most)), [(it.get("x_text"), it["y"] / most) for it in got["points"]], SPOKE)


def plain(name: Any) -> str:
    """Names are compared as in cases.py: without blanks and letter case."""
    return "".join(str(name).casefold().split())


def faults(chart: Chart, answer: Json) -> list[str]:
    found, judge = answer["series"], {kind.__name__: kind for kind in (steps, band, area, cells, sectors, radar)}[chart.kind]
    if len(found) != len(chart.series):
        return [f"{len(found)} series for {len(chart.series)}: {' '.join(it['kind'] for it in found)}"]
    if chart.kind in ("cells", "sectors"):
        return list(judge(chart, chart.series[0], found[0]))
    by_name = {plain(it["name"]): it for it in found}
    if set(by_name) != set(map(plain, chart.names)):
        return [f"the names are {list(by_name)}, not {chart.names}"]
    return [f"{name} {fault}" for name, true in zip(chart.names, chart.series) for fault in judge(chart, true, by_name[plain(name)])]
