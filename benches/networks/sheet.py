"""A drawing together with its labels: what each stroke, area and word on it is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import cairo
import numpy as np
from lettering import Box, Setting
from numpy.typing import NDArray

# These agree with src/detect/scene/network.rs. The fine maps have a value for each pixel, the coarse ones for each fourth.
FINE = ("text", "marker", "curve", "axis", "tick", "grid", "whisker", "cap", "bar", "edge", "box", "median")
AREAS = ("sample", "band", "sector", "cells")
ROLES = ("tick", "title", "legend", "note")
SHAPES = ("circle", "square", "diamond", "up", "down", "left", "right", "plus", "cross", "star", "asterisk", "dash", "other")

Colour = tuple[float, float, float]
Point = tuple[float, float]
Paint: TypeAlias = Colour | cairo.Pattern
BLACK, WHITE = (0.0, 0.0, 0.0), (1.0, 1.0, 1.0)


@dataclass(frozen=True)
class Pen:
    colour: Colour
    width: float
    dashes: tuple[float, ...] = ()
    round: bool = False


@dataclass(frozen=True)
class Marker:
    shape: str
    size: float
    face: Colour | None
    edge: Colour | None
    width: float
    alpha: float = 1.0
    variant: float = 0.0  # picks among the ways in which programs draw this shape
    shadow: bool = False


@dataclass
class Word:
    middle: Point
    width: float
    height: float
    turn: float
    role: str


@dataclass
class Column:
    """The place of a bar, a stack or a box. Positions are pixels, across the values and along them."""

    is_lying: bool
    middle: float
    width: float
    plot: tuple[float, float]
    baseline: float | None
    parts: dict[str, list[float]]


def corners(box: Box) -> list[Point]:
    left, top, right, bottom = box
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def grown(box: Box, across: float, down: float) -> Box:
    return box[0] - across, box[1] - down, box[2] + across, box[3] + down


def follow(context: cairo.Context, points: Sequence[Point], closed: bool = False) -> None:
    context.move_to(*points[0])
    for point in points[1:]:
        context.line_to(*point)
    if closed:
        context.close_path()


def outline(marker: Marker) -> list[list[Point]]:
    """Around the origin: one closed path, or the open strokes of a cross."""
    radius, variant = marker.size / 2, marker.variant

    def ring(count: int, start: float, inner: float = 1.0) -> list[Point]:
        turns = [math.radians(start + 360 * at / count) for at in range(count)]
        return [(radius * (inner if at % 2 else 1) * math.cos(turn), radius * (inner if at % 2 else 1) * math.sin(turn)) for at, turn in enumerate(turns)]

    if marker.shape in ("plus", "cross", "asterisk"):
        tips = ring(*{"plus": (4, 0), "cross": (4, 45), "asterisk": (6, 90) if variant < 0.5 else (8, 0)}[marker.shape])
        return [[tip, (-tip[0], -tip[1])] for tip in tips[: len(tips) // 2]]
    if marker.shape in ("up", "down", "left", "right"):
        tall = [(0, -radius), (radius, radius * (1 if variant < 0.4 else 0.78)), (-radius, radius * (1 if variant < 0.4 else 0.78))]
        middle = (tall[0][1] + tall[1][1]) / 2
        turned = {"up": (1, 0), "down": (-1, 0), "left": (0, -1), "right": (0, 1)}[marker.shape]
        return [[(x * turned[0] - (y - middle) * turned[1], x * turned[1] + (y - middle) * turned[0]) for x, y in tall]]
    return [{
        "circle": lambda: ring(20, 0),
        "square": lambda: corners((-radius * 0.9, -radius * 0.9, radius * 0.9, radius * 0.9)),
        "diamond": lambda: [(x * (0.7 if variant < 0.2 else 1), y) for x, y in ring(4, 0)],
        "star": lambda: ring(10, -90, 0.42) if variant < 0.8 else ring(12, -90, 0.55),
        "dash": lambda: corners((-radius, -radius * 0.25, radius, radius * 0.25)),
        "other": lambda: ring(5, -90) if variant < 0.7 else ring(6, -90),
    }[marker.shape]()]  # fmt: skip


@dataclass
class Sheet:
    width: int
    height: int
    paper: Colour
    matrix: cairo.Matrix = field(default_factory=cairo.Matrix)

    def __post_init__(self) -> None:
        self.surface = cairo.ImageSurface(cairo.FORMAT_RGB24, self.width, self.height)
        self.ink = cairo.Context(self.surface)
        self.ink.set_source_rgb(*self.paper)
        self.ink.paint()
        self.ink.set_matrix(self.matrix)
        self.layers: dict[str, cairo.Context] = {}
        self.markers: list[tuple[Point, Marker]] = []
        self.spots: dict[str, list[Point]] = {"tick": [], "cap": []}
        self.words: list[Word] = []
        self.blocks: list[Point] = []
        self.columns: list[Column] = []

    def layer(self, name: str) -> cairo.Context:
        if name not in self.layers:
            self.layers[name] = cairo.Context(cairo.ImageSurface(cairo.FORMAT_A8, self.width, self.height))
            self.layers[name].set_matrix(self.matrix)
            self.layers[name].set_line_join(cairo.LINE_JOIN_ROUND)
        return self.layers[name]

    def levels(self, name: str) -> NDArray[np.uint8]:
        surface = self.layer(name).get_target()
        assert isinstance(surface, cairo.ImageSurface)
        surface.flush()
        levels: NDArray[np.uint8] = np.ndarray((self.height, surface.get_stride()), np.uint8, surface.get_data())
        return levels[:, : self.width]

    def label_line(self, name: str, points: Sequence[Point], closed: bool = False, width: float = 2.0) -> None:
        layer = self.layer(name)
        follow(layer, points, closed)
        layer.set_line_width(width)
        layer.stroke()

    def label_area(self, name: str, points: Sequence[Point]) -> None:
        follow(self.layer(name), points, True)
        self.layer(name).fill()

    def line(self, points: Sequence[Point], pen: Pen, label: str | None = None, closed: bool = False) -> None:
        self.ink.set_source_rgb(*pen.colour)
        self.ink.set_line_width(pen.width)
        self.ink.set_dash(pen.dashes)
        self.ink.set_line_cap(cairo.LINE_CAP_ROUND if pen.round else cairo.LINE_CAP_BUTT)
        self.ink.set_line_join(cairo.LINE_JOIN_MITER if closed else cairo.LINE_JOIN_ROUND)
        follow(self.ink, points, closed)
        self.ink.stroke()
        if label:
            self.label_line(label, points, closed)

    def area(self, points: Sequence[Point], paint: Paint, alpha: float = 1.0, label: str | None = None) -> None:
        if isinstance(paint, tuple):
            self.ink.set_source_rgba(*paint, alpha)
        else:
            self.ink.set_source(paint)
        follow(self.ink, points, True)
        self.ink.fill()
        if label:
            self.label_area(label, points)

    def hide(self, box: Box, names: Sequence[str]) -> None:
        """Takes away the labels of what has been painted over."""
        for layer in (self.layers[name] for name in names if name in self.layers):
            layer.set_operator(cairo.OPERATOR_CLEAR)
            follow(layer, corners(box), True)
            layer.fill()
            layer.set_operator(cairo.OPERATOR_OVER)

        def is_outside(at: Point) -> bool:
            return not (box[0] < at[0] < box[2] and box[1] < at[1] < box[3])

        if "marker" in names:
            self.columns = [it for it in self.columns if not box[it.is_lying] - it.width / 2 < it.middle < box[2 + it.is_lying] + it.width / 2]
            self.markers = [placed for placed in self.markers if is_outside(placed[0])]
            self.spots["cap"] = list(filter(is_outside, self.spots["cap"]))

    def marker(self, at: Point, marker: Marker) -> None:
        paths = [[(at[0] + x, at[1] + y) for x, y in path] for path in outline(marker)]
        if len(paths) == 1 and marker.face:
            if marker.shadow:
                self.area([(x + 0.13 * marker.size, y + 0.16 * marker.size) for x, y in paths[0]], BLACK, 0.25)
            self.area(paths[0], marker.face, marker.alpha)
        for path in paths if marker.edge else []:
            self.line(path, Pen(marker.edge or BLACK, marker.width), closed=len(paths) == 1)
        self.markers.append((at, marker))

    def text(self, setting: Setting, size: float, at: Point, role: str, colour: Colour = BLACK, anchor: Point = (0.5, 0.5), turn: float = 0.0) -> None:
        """`anchor` is the place in the box of its ink, in shares of that, that goes to `at`."""
        left, top, right, bottom = setting.box(size)
        width, height = right - left, bottom - top
        across, down = (0.5 - anchor[0]) * width, (0.5 - anchor[1]) * height
        middle = (at[0] + across * math.cos(turn) - down * math.sin(turn), at[1] + across * math.sin(turn) + down * math.cos(turn))
        self.ink.save()
        self.ink.translate(*middle)
        self.ink.rotate(turn)
        self.ink.translate(-(left + right) / 2, -(top + bottom) / 2)
        setting.trace(self.ink, size)
        self.ink.set_source_rgb(*colour)
        self.ink.fill()
        self.ink.restore()
        self.words.append(Word(middle, width, max(height, 0.5 * size), turn, role))

    def crowding(self, box: Box) -> float:
        """How much data and text there is in a box."""
        left, top, right, bottom = (max(0, round(edge)) for edge in box)
        drawn = sum(int(self.levels(name)[top:bottom:2, left:right:2].sum()) for name in ("curve", "bar", "box", "whisker", "sample") if name in self.layers)
        near = sum(left - 5 < x < right + 5 and top - 5 < y < bottom + 5 for (x, y), _ in self.markers)
        words = sum(abs(word.middle[0] - (left + right) / 2) < (right - left + word.width) / 2 and top - word.height < word.middle[1] < bottom + word.height for word in self.words)
        return drawn / 64 + 60 * near + 600 * words
