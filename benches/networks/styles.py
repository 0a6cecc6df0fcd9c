"""The habits of plotting programs: colours, lines, markers and fillings."""

from __future__ import annotations

import colorsys
import math
from dataclasses import dataclass, replace
from random import Random

import cairo
from lettering import Face, any_face
from sheet import BLACK, SHAPES, WHITE, Colour, Marker, Paint, Pen

PALETTES = [
    "4f81bd c0504d 9bbb59 8064a2 4bacc6 f79646", "5b9bd5 ed7d31 a5a5a5 ffc000 4472c4 70ad47", "9999ff 993366 ffffcc ccffff 660066 ff8080",
    "000080 ff00ff dddd00 00dddd 800080 800000", "000000 ff0000 0000ff 00c000 ff00ff 008080", "000000 ff0000 00ee00 0000ff 00eeee ff00ff",
    "1f77b4 ff7f0e 2ca02c d62728 9467bd 8c564b", "f8766d 00ba38 619cff c77cff b79f00 00bfc4", "0072bd d95319 edb120 7e2f8e 77ac30 4dbeee",
    "1a476f 90353b 55752f e37e00 6e8e84 c10534", "d3ce97 3e58ac 2eb848 7c287d fbf873 ef3338",
]  # fmt: skip


def grey(level: float) -> Colour:
    return level, level, level


def mixed(colour: Colour, other: Colour, share: float) -> Colour:
    red, green, blue = (a + (b - a) * share for a, b in zip(colour, other))
    return red, green, blue


def lightness(colour: Colour) -> float:
    return 0.3 * colour[0] + 0.59 * colour[1] + 0.11 * colour[2]


def log_uniform(rng: Random, low: float, high: float, likeliest: float | None = None) -> float:
    return math.exp(rng.triangular(math.log(low), math.log(high), math.log(likeliest)) if likeliest else rng.uniform(math.log(low), math.log(high)))


def any_colour(rng: Random) -> Colour:
    return colorsys.hsv_to_rgb(rng.random(), rng.uniform(0.3, 1), rng.uniform(0.4, 0.97))


def palette(rng: Random, count: int) -> list[Colour]:
    kind = rng.random()
    if kind < 0.22:
        return [BLACK] * count
    if kind < 0.36:
        return [grey(level) for level in rng.sample([0, 0, 0.2, 0.35, 0.5, 0.6, 0.7, 0.78] * 2, count)]
    if kind < 0.56:
        return [any_colour(rng) for _ in range(count)]
    codes = (rng.choice(PALETTES).split() * 4)[rng.choice([0, 0, 0, 1, 2]) :][:count]
    return [(int(code[:2], 16) / 255, int(code[2:4], 16) / 255, int(code[4:], 16) / 255) for code in codes]


def dashes(rng: Random, width: float) -> tuple[float, ...]:
    scale = max(width, 1) * rng.uniform(0.7, 1.6)
    return tuple(scale * length for length in rng.choice([(4, 2), (4, 3), (3, 3), (6, 3), (1, 1.3), (1, 2.5), (5, 2, 1, 2), (6, 2, 1, 2, 1, 2)]))


def pens(rng: Random, colours: list[Colour]) -> list[Pen]:
    width, dashed = log_uniform(rng, 0.6, 6, 1.7), rng.choice([0, 0.15, 0.4, 0.7 if len(set(colours)) == 1 else 0.15])
    widths = [width * (rng.uniform(0.6, 1.5) if rng.random() < 0.15 else 1) for _ in colours]
    patterns = [dashes(rng, width) if rng.random() < dashed else () for width in widths]
    return [Pen(colour, width, pattern, not pattern and rng.random() < 0.5) for colour, width, pattern in zip(colours, widths, patterns)]


def markers(rng: Random, colours: list[Colour], size: float) -> list[Marker]:
    weights = [30, 18, 12, 13, 6, 2, 2, 3.5, 4, 3.5, 3, 2, 1.5]
    shared = rng.choices(SHAPES, weights)[0] if rng.random() < 0.25 else None
    hollow, width = rng.choice([0, 0, 0.5, 0.5, 1]), min(log_uniform(rng, 0.55, 3.2, 1.1), size / 5)
    rim, alpha, shadow = rng.random(), rng.uniform(0.4, 0.9) if rng.random() < 0.08 else 1, rng.random() < 0.04

    def one(colour: Colour) -> Marker:
        plain = Marker(shared or rng.choices(SHAPES, weights)[0], size * rng.uniform(0.87, 1.15), colour, None, width, alpha, rng.random(), shadow)
        if plain.shape in ("plus", "cross", "asterisk"):
            return replace(plain, face=None, edge=colour, size=max(plain.size, 5))
        if rng.random() < hollow and size > 4 and plain.shape != "dash":
            return replace(plain, face=rng.choice([None, WHITE]), edge=colour, alpha=1)
        if rim < 0.25:
            return replace(plain, edge=BLACK, face=rng.choice([colour, mixed(colour, WHITE, rng.uniform(0.2, 0.7))]))
        return replace(plain, edge=WHITE, width=0.7) if rim < 0.3 else replace(plain, edge=mixed(colour, BLACK, 0.2)) if rim < 0.45 else plain

    return [one(colour) for colour in colours]


def hatching(rng: Random, ink: Colour, ground: Colour) -> cairo.Pattern:
    pitch, kind = log_uniform(rng, 3, 22, 7), rng.choice(["lines"] * 4 + ["net", "net", "dots", "dots", "chequer", "bricks"])
    tile = cairo.ImageSurface(cairo.FORMAT_RGB24, 16, 16)
    context, width = cairo.Context(tile), max(16 / pitch * rng.uniform(0.6, 1.4), 16 * rng.choice([0, 0, rng.uniform(0.2, 0.5)]))
    context.set_source_rgb(*ground)
    context.paint()
    context.set_source_rgb(*ink)
    boxes: dict[str, list[tuple[float, float, float, float]]] = {
             "lines": [(0, 0, 16, width)], "net": [(0, 0, 16, width), (0, 0, width, 16)], "dots": [(0, 0, width * 1.3, width * 1.3)],
             "chequer": [(0, 0, 8, 8), (8, 8, 8, 8)], "bricks": [(0, 0, 16, 2), (0, 8, 16, 2), (0, 0, 2, 8), (8, 8, 2, 8)]}  # fmt: skip
    for box in boxes[kind]:
        context.rectangle(*box)
    context.fill()
    pattern, matrix = cairo.SurfacePattern(tile), cairo.Matrix(16 / pitch, 0, 0, 16 / pitch)
    matrix.rotate(math.radians(rng.choice([0, 90, 45, 45, -45, -45])))
    pattern.set_matrix(matrix)
    pattern.set_extend(cairo.EXTEND_REPEAT)
    pattern.set_filter(cairo.FILTER_BILINEAR)
    return pattern


@dataclass(frozen=True)
class Filling:
    colour: Colour
    paint: Paint
    edge: Pen | None


def fillings(rng: Random, count: int, edged: float) -> list[Filling]:
    colours, has_edge, hatched = palette(rng, count), rng.random() < edged, rng.choice([0, 0, 0, 0, 0.4, 0.5, 0.8])
    if len(set(colours)) == 1 and colours[0] == BLACK:
        colours = [grey(level) for level in rng.sample([0, 0, 0, 1, 1, 1, 1, 0.25, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.75], count)]
    elif rng.random() < 0.2:
        colours[rng.randrange(count)] = grey(rng.choice([1, 1, 0.93, 0.85]))
    elif rng.random() < 0.45:
        colours = [mixed(colour, WHITE, rng.uniform(0.3, 0.8)) for colour in colours]
    width, own = log_uniform(rng, 0.5, 4.2, 1.1), rng.random() < 0.2

    def one(colour: Colour) -> Filling:
        is_hatched = rng.random() < hatched
        edge = Pen(mixed(colour, BLACK, 0.4) if own else BLACK, width) if has_edge or lightness(colour) > 0.88 or (is_hatched and rng.random() < 0.8) else None
        if not is_hatched:
            return Filling(colour, colour, edge)
        ink, ground = rng.choice([(BLACK, WHITE), (mixed(colour, BLACK, 0.3), WHITE), (BLACK if lightness(colour) > 0.4 else WHITE, colour)])
        return Filling(mixed(ground, ink, 0.3), hatching(rng, ink, ground), edge)

    return [one(colour) for colour in colours]


@dataclass(frozen=True)
class Style:
    """What all panels of a figure share."""

    em: float
    face: Face
    title_face: Face
    text: Colour
    axis: Pen
    frame: str
    ground: Colour | None
    grid: Pen | None
    grid_axes: str
    tick: tuple[float, float]  # how far a tick reaches inward and outward
    minor_ticks: int
    snaps: bool


def any_style(rng: Random, em: float) -> Style:
    face, frame = any_face(rng), rng.choices(["box", "corner", "base", "none", "apart", "pale box"], [32, 38, 10, 9, 5, 6])[0]
    axis = Pen(BLACK if rng.random() < 0.65 else grey(rng.uniform(0.2, 0.85)), log_uniform(rng, 0.6, 3.5, 1.2))
    ground = rng.choice([grey(rng.uniform(0.88, 0.96))] * 3 + [grey(0.75), mixed(any_colour(rng), WHITE, 0.85)]) if rng.random() < (0.6 if frame == "none" else 0.09) else None
    grid = None
    if rng.random() < (0.9 if frame in ("none", "base") else 0.3):
        colour = WHITE if ground and rng.random() < 0.7 else grey(rng.choice([rng.uniform(0.7, 0.93), rng.uniform(0.4, 0.9), rng.uniform(0, 0.6)]))
        grid = Pen(colour, rng.uniform(0.5, 1.4), dashes(rng, 1) if rng.random() < 0.25 else ())
    length = rng.uniform(2.5, 4 + 0.3 * em) + axis.width / 2
    tick = rng.choices([(0, length), (length, 0), (0.6 * length, 0.6 * length), (0, 0)], [55, 25, 4, 60 if frame in ("none", "base") else 8])[0]
    title_face = replace(face, bold=rng.random() < 0.45) if rng.random() < 0.85 else any_face(rng)
    text = BLACK if rng.random() < 0.75 else grey(rng.uniform(0.1, 0.45))
    return Style(em, face, title_face, text, axis, frame, ground, grid, rng.choice(["v", "v", "vc"]), tick, rng.choice([0, 0, 0, 1, 1, 4, 9]), rng.random() < 0.35)
