"""Draws the axes of a panel, with their ticks, labels and titles."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from random import Random

import phrases
from lettering import Box, Setting, typeset
from sheet import Point, Sheet, corners
from styles import Style, grey


@dataclass
class Axis:
    """Places are shares of its length, from the left or from the bottom."""

    places: list[float]
    labels: list[list[Setting]]  # the lines of each
    ticks: list[float]
    minor: list[float] = field(default_factory=list)
    turn: float = 0.0
    title: list[Setting] = field(default_factory=list)
    is_numeric: bool = True

    def widest(self, em: float) -> float:
        return max((line.box(em)[2] - line.box(em)[0] for lines in self.labels for line in lines), default=0)

    def depth(self, em: float, is_upright: bool) -> float:
        """How far its labels reach from the axis."""
        tall = max(map(len, self.labels), default=0) * 1.15 * em - 0.3 * em
        along, across = abs(math.sin(self.turn)), abs(math.cos(self.turn))
        return self.widest(em) * (across if is_upright else along) + tall * (along if is_upright else across)


def numeric_axis(rng: Random, style: Style, room: float, is_upright: bool) -> Axis:
    count = max(2, min(rng.randint(3, 12), int(room / (1.25 * style.em))))
    is_turned = rng.random() < (0.14 if is_upright else 0.08)
    count = max(count, int(room / (rng.uniform(1.05, 2.5) * style.em))) if is_turned and not is_upright else count
    step, kind = rng.choice([1, 2, 5, 2.5, 1, 2, 5]) * 10.0 ** rng.choice([-3, -2, -1, -1, 0, 0, 0, 1, 1, 1, 2, 3, 4]), rng.random()
    first = rng.choice([0, 0, 0, 0, -rng.randint(1, count), rng.randint(1, 12)])
    decimals = max(0, -math.floor(math.log10(step) + 1e-9) + (f"{step:e}"[2] == "5")) + rng.choice([0, 0, 0, 0, 1, 2])
    texts = [f"{(first + at) * step:{rng.choice([',', '']) if kind > 0.9 else ''}.{decimals}f}" for at in range(count)]
    is_log = kind < 0.14
    if is_log:
        texts = [f"10^{{{at + first - 2}}}" if kind < 0.09 else f"{10.0 ** (at - 2):g}" for at in range(min(count, 7))]
    elif kind < 0.18:
        texts = [f"{(first + at) * step:.1E}" for at in range(count)]
    elif kind < 0.25:
        texts = [text + "%" for text in texts]
    elif kind < (0.7 if is_turned else 0.32) and not is_upright:
        texts = [str(1980 + at * 2) for at in range(count)]
    elif kind < 0.45:
        texts = [f"{(first + at) * step:g}" for at in range(count)]
    elif kind < 0.5:
        texts = [text.replace("0.", ".", text.lstrip("-").startswith("0.")) for text in texts]
    labels = [[typeset(text, style.face)] for text in texts]
    axis = Axis([], labels, [], turn=-math.pi / 2 * is_turned)
    if is_upright == bool(axis.turn):
        labels = labels[: max(2, int(room / (axis.widest(style.em) + rng.uniform(0.25, 0.8) * style.em)))]
    before, after = (rng.choice([0, 0, rng.uniform(0.1, 0.7)]) for _ in range(2))
    pitch = 1 / (len(labels) - 1 + before + after)
    places = [(before + at) * pitch for at in range(len(labels))]
    between = [math.log10(n) for n in range(2, 10)] if is_log else [(n + 1) / (style.minor_ticks + 1) for n in range(style.minor_ticks)]
    minor = [place for at in range(-1, len(labels)) for share in between if 0 < (place := (before + at + share) * pitch) < 1]
    return replace(axis, places=places, labels=labels, ticks=places, minor=minor if pitch * room > 3.5 * len(between) else [])


def named_axis(rng: Random, style: Style, room: float, is_upright: bool, count: int) -> Axis:
    form, pitch, em = rng.randrange(160), room / count, style.em
    texts = [str(at + 1) for at in range(count)] if rng.random() < 0.1 else [phrases.name(rng, form) for _ in range(count)]
    places = [(at + 0.5) / count for at in range(count)]
    axis = Axis(places, [[typeset(text, style.face)] for text in texts], places if rng.random() < 0.6 else [at / count for at in range(count + 1)], is_numeric=False)
    wrapped = replace(axis, labels=[[typeset(part, style.face) for part in text.split(" ", 2)] for text in texts])
    if is_upright:
        axis = wrapped if pitch > 3.6 * em and rng.random() < 0.3 else axis
    elif axis.widest(em) > pitch - 0.25 * em or rng.random() < 0.06:
        turn = math.radians(rng.choice([-45, -45, -45, -45, -90, -90, -60, -30, 45, rng.uniform(-70, -20)]))
        fits = wrapped.widest(em) < pitch - 0.25 * em and rng.random() < 0.85
        axis = wrapped if fits else replace(axis, turn=turn if pitch * abs(math.sin(turn)) > em else -math.pi / 2)
    every = math.ceil(0.95 * em / pitch)
    return replace(axis, places=axis.places[::every], labels=axis.labels[::every])


@dataclass
class Panel:
    sheet: Sheet
    style: Style
    box: Box
    is_lying: bool = False

    def at(self, along: float, value: float) -> Point:
        """Both are shares: along the categories or X, and along the values."""
        left, top, right, bottom = self.box
        across, up = (value, along) if self.is_lying else (along, value)
        return left + across * (right - left), bottom - up * (bottom - top)

    def snapped(self, point: Point) -> Point:
        return (round(point[0] - 0.5) + 0.5, round(point[1] - 0.5) + 0.5) if self.style.snaps else point

    def lengths(self) -> Point:
        width, height = self.box[2] - self.box[0], self.box[3] - self.box[1]
        return (height, width) if self.is_lying else (width, height)


def on_side(panel: Panel, side: str, share: float, outward: float) -> Point:
    left, top, right, bottom = panel.box
    x, y = left + share * (right - left), bottom - share * (bottom - top)
    return {"left": (left - outward, y), "right": (right + outward, y), "bottom": (x, bottom + outward), "top": (x, top - outward)}[side]


def draw_ground(panel: Panel, axes: dict[str, Axis], rng: Random) -> None:
    sheet, style = panel.sheet, panel.style
    if style.ground or sheet.paper != grey(1):
        sheet.area(corners(panel.box), style.ground or grey(1))
        sheet.label_line("axis", corners(panel.box), True)
    for side, opposite, role in (("left", "right", "c" if panel.is_lying else "v"), ("bottom", "top", "v" if panel.is_lying else "c")):
        if style.grid and role in style.grid_axes:
            for share in axes[side].ticks + axes[side].minor * (rng.random() < 0.25):
                ends = [panel.snapped(on_side(panel, end, share, 0)) for end in (side, opposite)]
                sheet.line(ends, style.grid, "grid")
                if share in axes[side].ticks and not any(style.tick):
                    sheet.spots["tick"].append(ends[0])


def draw_break(panel: Panel, side: str, share: float, rng: Random) -> None:
    """Two strokes across an axis, with a gap between them. They are no ticks."""
    (x, y), half, reach, slant = on_side(panel, side, share, 0), rng.uniform(1.5, 5), rng.uniform(3, 7), rng.choice([0, 0.6, 0.6, 1])

    def at(along: float, across: float) -> Point:
        return (x + across, y - along) if side in ("left", "right") else (x + along, y - across)

    panel.sheet.line([at(-half, 0), at(half, 0)], replace(panel.style.axis, colour=panel.sheet.paper, width=panel.style.axis.width + 1.5))
    for along in (-half, half):
        panel.sheet.line([at(along - slant * reach, -reach), at(along + slant * reach, reach)], panel.style.axis)


def draw_side(panel: Panel, side: str, axis: Axis, rng: Random, is_labelled: bool = True, inset: float = 0.0) -> None:
    """`inset` moves the line and its ticks into the plot, as where the axes cross at zero."""
    sheet, style, em, is_upright = panel.sheet, panel.style, panel.style.em, side in ("left", "right")
    apart = (0.5 * em if style.frame == "apart" else 0) - inset
    span = (axis.ticks[0], axis.ticks[-1]) if style.frame == "apart" else (0, 1)
    if style.frame != "none" and not (style.frame == "base" and is_upright != panel.is_lying):
        sheet.line([panel.snapped(on_side(panel, side, share, apart)) for share in span], style.axis, "axis")
    if any(style.tick) and (axis.is_numeric or rng.random() < 0.8):
        for share in axis.ticks + axis.minor:
            scale = 1 if share in axis.ticks else 0.55
            sheet.line([panel.snapped(on_side(panel, side, share, apart + reach * scale)) for reach in (-style.tick[0], style.tick[1])], style.axis)
        sheet.spots["tick"] += [panel.snapped(on_side(panel, side, share, apart)) for share in axis.ticks]
    if is_labelled and axis.is_numeric and style.frame in ("box", "corner") and len(axis.ticks) > 3 and rng.random() < 0.04:
        draw_break(panel, side, sum(rng.choice(list(pairwise(axis.ticks)))) / 2, rng)
    if not is_labelled:
        return
    gap = apart + style.tick[1] + style.axis.width / 2 + rng.uniform(0.12, 0.75) * em + inset * (rng.random() < 0.5)
    for share, lines in zip(axis.places, axis.labels):
        for index, line in enumerate(lines):
            x, y = on_side(panel, side, share, gap)
            if is_upright:
                anchor = (0.5, float(side == "left")) if axis.turn else (float(side == "left"), 0.5)
                y += (index - (len(lines) - 1) / 2) * 1.15 * em
            elif axis.turn:
                anchor, y = (float((axis.turn < 0) == (side == "bottom")), 0.5), y + 0.3 * em * math.cos(axis.turn)
            else:
                anchor, y = (0.5, 0), y + (index * 1.15 + (0.7 if side == "bottom" else 1.15 - 1.15 * len(lines))) * em + line.box(em)[1]
            sheet.text(line, em, (x, y), "tick", style.text, anchor, axis.turn)
    size, reach = em * rng.uniform(0.95, 1.4), max(gap, 0) + axis.depth(em, is_upright) + rng.uniform(0.25, 1.1) * em
    turn = 0 if not is_upright else math.pi / 2 if rng.random() < (0.4 if side == "right" else 0.02) else -math.pi / 2
    for index, line in enumerate(axis.title):
        sheet.text(line, size, on_side(panel, side, 0.5, reach + (0.5 + 1.15 * index) * size), "title", style.text, turn=turn)


def draw_axes(panel: Panel, axes: dict[str, Axis], rng: Random, zero: float) -> None:
    style = panel.style
    if style.frame in ("box", "pale box"):
        pen = style.axis if style.frame == "box" else replace(style.axis, colour=grey(rng.uniform(0.5, 0.85)), width=1)
        panel.sheet.line([panel.snapped(corner) for corner in corners(panel.box)], pen, "axis", True)
    base = "left" if panel.is_lying else "bottom"
    for side, axis in axes.items():
        draw_side(panel, side, axis, rng, inset=zero * panel.lengths()[1] if side == base and rng.random() < 0.5 else 0)
    if style.frame == "box" and rng.random() < (0.6 if style.tick[0] else 0.08):
        for side, like in (("right", "left"), ("top", "bottom")):
            if side not in axes:
                draw_side(panel, side, axes[like], rng, False)
