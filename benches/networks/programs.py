#!/usr/bin/env python3
"""Figures that matplotlib, ggplot2 and gnuplot render, with the same labels as the drawn ones."""

from __future__ import annotations

import argparse
import json
import math
import re
import subprocess
import tempfile
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import Any

import cairo
import numpy as np
import phrases
from lettering import Box
from numpy.typing import NDArray
from PIL import Image
from series import trend
from sheet import BLACK, WHITE, Marker, Point, Sheet, Word, corners, follow, grown

# What was drawn, in order: a role and its facts, such as ("curve", points, clip).
Label = tuple[Any, ...]
Array = NDArray[np.float64]
FONTS = ["DejaVu Sans", "Liberation Sans", "Liberation Sans", "Liberation Serif", "Carlito", "Nimbus Sans", "Lato", "DejaVu Serif"]
COVERED = ["marker", "curve", "grid", "whisker", "bar", "edge", "box", "median", "band"]


def bounds(points: Sequence[Point]) -> Box:
    across, down = zip(*points)
    return min(across), min(down), max(across), max(down)


def put_label(sheet: Sheet, em: float, label: Label) -> None:
    role, *facts = label
    if role == "word":
        sheet.words.append(Word((facts[0], facts[1]), *facts[2:]))
    elif role == "marker":
        sheet.markers.append(((facts[0], facts[1]), Marker(facts[3], facts[2], BLACK, None, 1)))
    elif role in sheet.spots:
        sheet.spots[role].append((facts[0], facts[1]))
    elif role == "cover":
        sheet.hide(bounds(facts[0]), COVERED)
    elif role == "sample":
        box = bounds(facts[0])
        sheet.label_area(role, corners(grown(box, max(1, 3 - (box[2] - box[0]) / 2), max(1, max(3.5, 0.37 * em) - (box[3] - box[1]) / 2))))
    elif role in ("bar", "box"):
        box, clip = bounds(facts[0]), facts[1] or (0, 0, sheet.width, sheet.height)
        box = (max(box[0], clip[0]), max(box[1], clip[1]), min(box[2], clip[2]), min(box[3], clip[3]))
        sides = (box[2] - box[0], box[3] - box[1])
        if min(sides) > 0.7:
            sheet.hide(box, ["grid"] + ["whisker"] * (role == "box"))
            sheet.blocks.append((box[2], box[1]))
            sheet.label_area(role, corners(grown(box, *(-min(1.0, side / 5) if side > 2.5 else (2 - side) / 2 for side in sides))))
            sheet.label_line("edge", corners(box), True, 1.6)
    else:
        layer = sheet.layer(role)
        if facts[1]:
            follow(layer, corners(facts[1]), True)
            layer.clip()
        (sheet.label_area if role == "band" else sheet.label_line)(role, facts[0])
        layer.reset_clip()


def load(path: Path) -> tuple[Sheet, float]:
    """`path` is a figure's picture or its labels. Gives it with the size of its lettering."""
    picture, saved = cairo.ImageSurface.create_from_png(str(path.with_suffix(".png"))), json.loads(path.with_suffix(".json").read_text())
    sheet = Sheet(picture.get_width(), picture.get_height(), WHITE)
    sheet.ink.set_source_surface(picture)
    sheet.ink.paint()
    for label in saved["labels"]:
        put_label(sheet, saved["em"], label)
    return sheet, saved["em"]


def save(path: Path, em: float, labels: list[Label]) -> None:
    path.with_suffix(".json").write_text(json.dumps({"em": em, "labels": labels}, default=lambda array: np.round(array, 2).tolist()))


def inked(mask: NDArray[Any]) -> Array:
    """The centres of the pixels that are set."""
    return np.asarray(np.argwhere(mask)[:, ::-1] + 0.5, np.float64)


def word_of(ink: Array, turn: float, size: float, role: str, pixel: float = 1.0) -> Label:
    frame = np.array([[math.cos(turn), -math.sin(turn)], [math.sin(turn), math.cos(turn)]])
    low, high = (ink @ frame).min(0), (ink @ frame).max(0)
    width, height = high - low + pixel
    return ("word", *(frame @ (low + high) / 2), width, max(height, 0.5 * size), turn, role)


def whisker(start: Point, end: Point, capped: Sequence[Point]) -> list[Label]:
    return [("whisker", [start, end], None), *(("cap", *at) for at in capped)] if math.dist(start, end) > 2 else []


def plain(text: str) -> str:
    """Without the markup of the drawn lettering, and the signs that the programs take as their own."""
    return re.sub(r"""[\^_{}$\\"'`@&~]""", "", text)[:30].strip() or "n"


def names(rng: Random, count: int, longest: int = 16) -> list[str]:
    form, found = rng.randrange(160), dict[str, None]()
    while len(found) < count:
        found[plain(phrases.name(rng, form))[:longest].strip()] = None
        form += rng.random() < 0.05
    return list(found)


def page(rng: Random) -> tuple[int, int, float]:
    width = rng.randint(450, 900)
    height = max(340, round(width * rng.uniform(0.55, 0.9)))
    return width, height, rng.uniform(10.5, max(13, min(height / 23, 21)))


def curves(rng: Random, count: int, length: int) -> list[Array]:
    family = rng.random()
    return [0.12 + 0.85 * trend(rng, family, np.linspace(0, 1, length)) for _ in range(count)]


MATPLOTLIB_SHAPES = {"o": "circle", ".": "circle", "s": "square", "^": "up", "v": "down", "D": "diamond", "d": "diamond", "x": "cross", "+": "plus",
                     "*": "star", "<": "left", ">": "right", "p": "other"}  # fmt: skip


def matplotlib_data(axes: Any, kind: str, rng: Random) -> None:
    """Each artist's gid is its role."""
    noise, count = np.random.default_rng(rng.getrandbits(32)), rng.choice([1, 2, 2, 3, 3, 4, 5])
    wide, tall = 10 ** rng.uniform(0, 3.3), 10 ** rng.choice([rng.uniform(-1, 3.5)] * 5 + [rng.uniform(6, 8), rng.uniform(-7, -5)])
    legend, shapes = names(rng, count), rng.choice([["o"] * 5, list("os^Dv"), list("os^Dv"), rng.sample(list(MATPLOTLIB_SHAPES), 5)])
    looks: list[dict[str, Any]] = [{}, {}, {}, {"mfc": "none"}, {"mfc": "white"}, {"mec": "black", "mew": 0.7}]
    look = {"ms": rng.uniform(4, 9)} | rng.choice(looks)
    dashes, cap, habit = rng.choice([["-"] * 5, ["-"] * 5, ["-", "--", "-.", ":", "-"]]), rng.choice([0, 2, 3, 4, 5]), rng.random()
    if kind in ("lines", "marked", "scatter", "bands", "steps"):
        length = rng.choice([30, 100, 250]) if kind in ("lines", "bands") else rng.randint(5, 14) if kind == "marked" else rng.randint(10, 45)
        for y, name, shape, dash in zip(curves(rng, count, length), legend, shapes, dashes):
            x, y = np.linspace(0.02, 1, length) * wide, y * tall
            if kind == "marked" and habit < 0.55:
                errors = {"yerr": noise.uniform(0.04, 0.1, length) * tall} | ({"xerr": 0.03 * wide} if habit < 0.07 else {})
                line, _, bars = axes.errorbar(x, y, marker=shape, ls=dash if habit > 0.15 else "", capsize=cap, label=name, **errors, **look)
                line.set_gid("curve")
                for bar in bars:
                    bar.set_gid("errors")
            elif kind == "scatter":
                x, y = np.sort(noise.uniform(0.02, 1, length)) * wide, y * noise.lognormal(0, 0.15, length)
                (points,) = axes.plot(x, y, shape, label=name, alpha=0.7 if habit > 0.7 else 1, **look)
                if habit < 0.3:
                    axes.plot(x, np.polyval(np.polyfit(x, y, 1), x), dash, color=points.get_color(), gid="curve")
            elif kind == "steps":
                x = np.r_[0, np.sort(noise.uniform(0, wide, length))]
                y = np.r_[1, np.cumprod(1 - noise.uniform(0, rng.uniform(1, 4) / length, length))]
                (line,) = axes.step(x, y, dash, where="post", label=name, gid="curve")
                if habit < 0.6:
                    axes.plot((x[1::3] + x[:-1:3]) / 2, y[:-1:3], "+", color=line.get_color(), ms=look["ms"] + 2)
            else:
                (line,) = axes.plot(x, y, ls=dash, marker=shape if kind == "marked" else "", label=name, gid="curve", **look)
                if kind == "bands":
                    spread = rng.uniform(0.04, 0.1) * tall * (0.5 + x / wide)
                    axes.fill_between(x, y - spread, y + spread, color=line.get_color(), alpha=0.15 + 0.25 * habit, lw=0, gid="band")
        if kind in ("lines", "marked", "scatter") and rng.random() < 0.3:
            axes.set(**rng.choice([{"xscale": "log"}, {"yscale": "log"}, {"xscale": "log", "yscale": "log"}]))
    elif kind == "histogram":
        for bar in axes.hist(noise.gamma(rng.uniform(2, 20), wide, 600), rng.randint(8, 35), edgecolor=rng.choice(["black", "white"]))[2]:
            bar.set_gid("bar")
    else:
        categories, is_stacked, is_lying = rng.randint(3, 7), kind == "stacked", rng.random() < 0.2
        places, base, width = np.arange(categories), np.zeros(categories), rng.uniform(0.55, 0.88) / (1 if is_stacked else count)
        for index, name in enumerate(legend * (kind != "boxes")):
            values, is_hatched = noise.uniform(0.15, 1, categories) * tall, 0.4 < habit < 0.55
            extras: dict[str, Any] = {"edgecolor": "black"} if habit < 0.55 else {}
            extras |= {"hatch": ["//", "..", "xx", "\\\\", ""][index]} if is_hatched else {}
            if cap != 2 and not is_stacked and habit * 10 % 1 < 0.6:
                extras |= {"xerr" if is_lying else "yerr": noise.uniform(0.03, 0.12, categories) * tall, "capsize": cap}
            middles = places + (0 if is_stacked else (index - (count - 1) / 2) * width)
            bars = (axes.barh if is_lying else axes.bar)(middles, values, width, base, label=name, gid="bar", **extras)
            for errors in bars.errorbar.lines[2] if bars.errorbar else []:
                errors.set_gid("errors")
            if habit > 0.8 and count * categories < 11 and 1 < tall < 999 and not is_stacked:
                axes.bar_label(bars, fmt="%.1f", padding=2)
            base = base + values * is_stacked
        if kind == "boxes":
            samples = [(rng.uniform(2, 6) + noise.standard_t(5, 50) * rng.uniform(0.5, 1.4)) * tall for _ in places]
            lying = "horizontal" if is_lying else "vertical"
            parts = axes.boxplot(samples, positions=places, patch_artist=habit < 0.6, widths=rng.uniform(0.3, 0.7), orientation=lying)
            for part, role in (("boxes", "box"), ("whiskers", "whisker"), ("medians", "median")):
                for artist in parts[part]:
                    artist.set_gid(role)
            for index, box in enumerate(parts["boxes"] * (habit < 0.6)):
                box.set_facecolor(["lightblue", "lightgreen", "pink", "0.85"][index % 4 if habit < 0.3 else cap % 4])
        turn = 0 if is_lying else rng.choice([0, 0, 30, 45, 45, 90])
        texts = names(rng, categories, 14 if turn or is_lying else 32 // categories)
        (axes.set_yticks if is_lying else axes.set_xticks)(places, texts, **({"rotation": turn, "ha": "right"} if turn % 90 else {"rotation": turn}))


def matplotlib_axes(figure: Any, rng: Random) -> None:
    kinds = {"lines": 16, "marked": 22, "scatter": 15, "bands": 7, "steps": 6, "bars": 15, "stacked": 5, "histogram": 4, "boxes": 12}
    kind, extra, seed = rng.choices(list(kinds), list(kinds.values()))[0], rng.random(), rng.random()
    has_curves = kind in ("lines", "marked", "scatter")
    if extra < 0.07 and kind in ("lines", "marked", "bands"):
        axes, lower = figure.subplots(2, sharex=True)
        for part, hidden, level in ((axes, "bottom", 0), (lower, "top", 1)):
            matplotlib_data(part, kind, Random(seed))
            low, high = part.get_ylim()
            part.set_ylim((low, low + 0.45 * (high - low)) if level else (low + 0.55 * (high - low), high))
            part.spines[hidden].set_visible(False)
            part.plot([0, 1], [level] * 2, marker=[(-1, -0.5), (1, 0.5)], ms=12, ls="", color="k", mew=1, clip_on=False, transform=part.transAxes)
        axes.tick_params(which="both", bottom=False)
        lower.tick_params(which="both", top=False)
        lower.set(xlabel=plain(phrases.title(rng)), ylabel=plain(phrases.words(rng, 1)))
        return
    axes = figure.subplots()
    matplotlib_data(axes, kind, rng)
    axes.set(xlabel=plain(phrases.title(rng)) * (rng.random() < 0.85), ylabel=plain(phrases.title(rng)))
    axes.set_title(plain(phrases.words(rng, 3)) * (rng.random() < 0.35))
    if has_curves and extra < 0.17:
        twin = axes.twinx()
        x = np.linspace(axes.dataLim.x0, axes.dataLim.x1, 12)
        twin.plot(x, curves(rng, 1, 12)[0] * 80, rng.choice(["-", "--", "s-"]), color="C3", gid="curve")
        twin.set_ylabel(plain(phrases.title(rng)), color="C3")
        twin.tick_params(axis="y", labelcolor="C3")
        twin.grid(False)
        twin.spines["right"].set_visible(True)
    elif has_curves and extra < 0.27:
        axes.set_ylim(top=axes.get_ylim()[1] * 1.7)
        inset = axes.inset_axes((rng.choice([0.14, 0.6]), 0.65, 0.36, 0.3))
        inset.plot(np.linspace(0, 10, 60), curves(rng, 1, 60)[0], gid="curve")
        inset.tick_params(labelsize="small")
        inset.patch.set_gid("cover")
    elif kind not in ("histogram", "boxes") and rng.random() < 0.88:
        places: list[dict[str, Any]] = [{}, {}, {}, {"ncols": 2}, {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}]
        place = rng.choice([*places, {"loc": "lower center", "bbox_to_anchor": (0.5, 1.01), "ncols": 3}])
        if "loc" in place:
            axes.set_title("")
        elif kind != "steps":
            axes.margins(y=0.25)
        legend = axes.legend(title=plain(phrases.words(rng, 1)) if rng.random() < 0.15 else None, framealpha=rng.choice([0.8, 1]), **place)
        legend.get_frame().set_gid("cover")
        legend.get_title().set_gid("note")


def matplotlib_labels(figure: Any, scale: int) -> list[Label]:
    """Draws the figure again on a renderer that only takes note. `scale` is how much larger than the picture it is rendered."""
    from matplotlib.backend_bases import RendererBase
    from matplotlib.backends.backend_agg import RendererAgg
    from matplotlib.path import Path as Outline
    from matplotlib.transforms import IdentityTransform

    width, height = figure.canvas.get_width_height()
    scratch, stamp = RendererAgg(width, height, figure.dpi), RendererAgg(128, 128, figure.dpi)
    labels: list[Label] = []
    groups: list[tuple[str, str]] = []

    def placed(points: Array, offset: float | None = None) -> Any:
        """With an offset they are snapped to pixels, as Agg does with markers and upright lines."""
        points = points * (1, -1) + (0, height)
        return (points if offset is None else np.floor(points + 0.5) + offset) / scale

    def clip_of(pen: Any) -> Box | None:
        return bounds(placed(pen.get_clip_rectangle().get_points())) if pen.get_clip_rectangle() else None

    def is_within(clip: Box | None, at: Point) -> bool:
        return not clip or bool(clip[0] - 1 <= at[0] <= clip[2] + 1 and clip[1] - 1 <= at[1] <= clip[3] + 1)

    def is_in(*kinds: str) -> bool:
        return any(kind in kinds for kind, _ in groups)

    def note_path(pen: Any, path: Any, transform: Any, face: Any = None) -> None:
        role, clip, thickness = groups[-1][1].split(":")[0], clip_of(pen), pen.get_linewidth() * figure.dpi / 72
        for line in path.to_polygons(transform, closed_only=False) if role != "cover" else [path.get_extents(transform).get_points()]:
            is_upright = np.abs(np.diff(line, axis=0)).min(1).max(initial=0) < 1e-4
            points = placed(line, round(thickness) % 2 / 2 if is_upright else None)
            if is_in("legend") and role != "cover":
                labels.append(("sample", points))
            elif role in ("errors", "whisker"):
                ends = points if role == "errors" else points[1:]
                labels.extend([("whisker", points, clip), *(("cap", *end) for end in ends if is_within(clip, end))] * (math.dist(*points) > 2))
            elif role == "ground":
                labels.append(("axis", points, None))
            elif role and (thickness or face is not None):
                labels.append(("grid" if role == "tickless" else role, points, clip))
                labels.extend([("tick", *points[0])] * (role == "tickless"))

    def note_markers(pen: Any, marker: Any, marker_transform: Any, path: Any, transform: Any, face: Any = None) -> None:
        (role, _, shape), clip, points = groups[-1][1].partition(":"), clip_of(pen), transform.transform(path.vertices)
        if role == "tick":
            labels.extend(("tick", *at) for at in placed(points, round(pen.get_linewidth() * figure.dpi / 72) % 2 / 2))
        elif role == "band":  # a collection of one shape is drawn as a marker
            note_path(pen, marker, marker_transform, face)
        elif shape:
            unclipped = stamp.new_gc()
            unclipped.copy_properties(pen)
            unclipped.set_clip_rectangle(None)
            stamp.clear()
            stamp.draw_markers(unclipped, marker, marker_transform, Outline([(64, 64)]), IdentityTransform(), face)
            ink = inked(np.asarray(stamp.buffer_rgba())[..., 3] > 70)
            if not len(ink):
                return
            size = float(np.ptp(ink, axis=0).max() + 0.5) / scale
            for x, y in placed(points, 0) + ((ink.min(0) + ink.max(0)) / 2 - 64) / scale:
                labels.extend([("marker", x, y, size, shape)] * is_within(clip, (x, y)))
                labels.extend([("sample", corners(grown((x, y, x, y), size / 2, size / 2)))] * is_in("legend"))

    def note_text(pen: Any, x: float, y: float, text: str, font: Any, angle: float, ismath: Any = False, mtext: Any = None) -> None:
        scratch.clear()
        scratch.draw_text(pen, x, y, text, font, angle, ismath, mtext)
        ink = inked(np.asarray(scratch.buffer_rgba())[..., 3] > 70) / scale
        role = "tick" if is_in("xtick", "ytick") else "legend" if is_in("legend") else "title" if is_in("matplotlib.axis") else "note"
        if len(ink):
            labels.append(word_of(ink, -math.radians(angle), font.get_size() * figure.dpi / 72 / scale, groups[-1][1] or role, 1 / scale))

    for axes in figure.findobj(lambda artist: hasattr(artist, "spines")):
        for spine in axes.spines.values():
            spine.set_gid("axis" if min(spine.get_edgecolor()[:3]) < 0.97 else None)
        if min(axes.get_facecolor()[:3]) < 0.97 and not axes.patch.get_gid():
            axes.patch.set_gid("ground")
        for axis in (axes.xaxis, axes.yaxis):
            axis.get_offset_text().set_gid("note")
            for tick in axis.get_minor_ticks():
                tick.gridline.set_gid("grid")
            for tick in axis.get_major_ticks():
                tick.gridline.set_gid("grid" if tick.tick1line.get_markersize() else "tickless")
                tick.tick1line.set_gid("tick")
                tick.tick2line.set_gid("tick")
    for line in figure.findobj(lambda artist: hasattr(artist, "get_marker") and str(artist.get_marker()) in MATPLOTLIB_SHAPES):
        line.set_gid(f"{line.get_gid() or ''}:{MATPLOTLIB_SHAPES[line.get_marker()]}")
    recorder = RendererBase()
    vars(recorder).update(
        {name: getattr(scratch, name) for name in ("points_to_pixels", "get_text_width_height_descent", "get_canvas_width_height", "dpi")},
        open_group=lambda kind, gid=None: groups.append((kind, gid or "")),
        close_group=lambda kind: groups.pop(),
        draw_path=note_path,
        draw_markers=note_markers,
        draw_text=note_text,
    )
    figure.draw(recorder)
    return labels


def render_matplotlib(path: Path, rng: Random) -> None:
    # Imported here, so that training, which only loads figures, does without it.
    from matplotlib import rc_context, style
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    (width, height, em), scale, is_boxed = page(rng), rng.choice([1, 1, 2]), rng.random() < 0.65
    seaborn = [f"seaborn-v0_8-{name}" for name in ("whitegrid", "darkgrid", "ticks", "deep", "colorblind")]
    theme = rng.choice(["default"] * 7 + ["ggplot", "bmh", "tableau-colorblind10", *seaborn])
    settings: Any = {"font.family": rng.choice(FONTS + FONTS[:1] * 4), "font.size": 10, "lines.linewidth": rng.uniform(0.8, 2.2)}
    settings |= {"axes.spines.top": is_boxed, "axes.spines.right": is_boxed, "axes.formatter.use_mathtext": rng.random() < 0.4}
    settings |= {"axes.grid": True, "grid.linestyle": rng.choice(["-", "--", ":"]), "grid.alpha": rng.uniform(0.5, 1)} if rng.random() < 0.25 else {}
    if theme == "default" and is_boxed and rng.random() < 0.4:
        settings |= {"xtick.direction": "in", "ytick.direction": "in", "xtick.top": True, "ytick.right": True, "ytick.minor.visible": True}
    with style.context(theme), rc_context(settings | {"legend.frameon": rng.random() < 0.65}):
        figure = Figure((width / (7.2 * em), height / (7.2 * em)), 7.2 * em * scale, layout="tight")
        canvas: Any = FigureCanvasAgg(figure)
        matplotlib_axes(figure, rng)
        canvas.draw()
        figure.set_layout_engine("none")
        Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").reduce(scale).save(path, compress_level=1)
        save(path, em, matplotlib_labels(figure, scale))


# Every grob that grid draws is written down first, in pixels, with the viewports that it is in.
GGPLOT_RECORDER = r"""
suppressMessages({library(ggplot2); library(grid)})
pixels <- function(x, y) { at <- deviceLoc(x, y, valueOnly = TRUE); cbind(at$x * dpi, height - at$y * dpi) }
long <- function(size) convertWidth(size, "in", TRUE) * dpi
tall <- function(size) convertHeight(size, "in", TRUE) * dpi
note <- function(kind, grob, numbers)
  cat(kind, grob$name, paste(current.vpPath()), paste(round(numbers, 2), collapse = " "), "\n", sep = "|", file = notes)
rows <- function(kind, grob, table) for (row in seq_len(nrow(table))) note(kind, grob, table[row, ])
paths <- function(kind) function(g) {
  if (kind == "line" && all(get.gpar()$col %in% c(NA, "transparent"))) return()
  at <- pixels(g$x, g$y)
  ids <- if (!is.null(g$id)) g$id else if (!is.null(g$id.lengths)) rep(seq_along(g$id.lengths), g$id.lengths) else rep(1, nrow(at))
  for (part in split(seq_len(nrow(at)), ids)) note(kind, g, t(at[part, , drop = FALSE]))
}
recorders <- list(polyline = paths("line"), lines = paths("line"), polygon = paths("area"),
  segments = function(g) rows("line", g, cbind(pixels(g$x0, g$y0), pixels(g$x1, g$y1))),
  points = function(g) rows("point", g, cbind(pixels(g$x, g$y), g$pch, get.gpar()$fontsize * dpi / 72)),
  rect = function(g) {
    at <- pixels(g$x, g$y); wide <- long(g$width); high <- tall(g$height)
    left <- at[, 1] - resolveHJust(g$just, g$hjust) * wide; bottom <- at[, 2] + resolveVJust(g$just, g$vjust) * high
    rows("rect", g, cbind(left, bottom - high, left + wide, bottom))
  },
  text = function(g) rows("text", g, cbind(pixels(g$x, g$y), g$rot, resolveHJust(g$just, g$hjust), resolveVJust(g$just, g$vjust),
    long(stringWidth(g$label)), tall(stringHeight(g$label)), tall(stringAscent(g$label)), tall(stringDescent(g$label)),
    get.gpar()$fontsize * dpi / 72)))
for (kind in names(recorders))
  suppressMessages(trace(paste0("drawDetails.", kind), bquote(recorders[[.(kind)]](x)), print = FALSE, where = asNamespace("grid")))
# A layer's grobs are drawn in a viewport that is named after their role.
as <- function(role, layer) {
  draw <- get("draw_geom", layer$super())
  layer$draw_geom <- function(self, data, layout)
    lapply(draw(self, data, layout), function(grob) grobTree(grob, vp = viewport(name = paste0("role-", role))))
  layer
}
render <- function(path, notes_path, width, tall, resolution, plot) {
  height <<- tall; dpi <<- resolution; notes <<- file(notes_path, "w")
  png(path, width, tall, res = dpi, type = "cairo"); print(plot); dev.off(); close(notes)
}
"""
# For each `pch`: its shape, its size, and how far the middle of its box is over its place, in shares of the font's size.
R_SHAPES = {0: ("square", 0.8, 0), 1: ("circle", 0.8, 0), 2: ("up", 1.05, 0.146), 3: ("plus", 1.06, 0), 4: ("cross", 0.8, 0), 15: ("square", 0.75, 0),
            16: ("circle", 0.75, 0), 17: ("up", 1.0, 0.146), 18: ("diamond", 0.75, 0), 19: ("circle", 0.85, 0)}  # fmt: skip


def ggplot_call(rng: Random) -> str:
    def vector(values: Any) -> str:
        return f"c({', '.join(json.dumps(value, ensure_ascii=False) for value in np.asarray(values).tolist())})"

    def factor(levels: list[str], repeats: str) -> str:
        return f"factor(rep({vector(levels)}, {repeats}), {vector(levels)})"

    kind = rng.choice(["lines", "marked", "marked", "scatter", "scatter", "bars", "bars", "stacked", "histogram", "boxes", "boxes"])
    count, tall, turn = rng.choice([1, 2, 2, 3, 3, 4]), 10 ** rng.uniform(0, 3), rng.choice([0, 0, 45, 45, 90])
    is_named, noise = kind in ("bars", "stacked", "boxes"), np.random.default_rng(rng.getrandbits(32))
    length = rng.randint(3, 5) if is_named else {"lines": 80, "marked": rng.randint(5, 11)}.get(kind, rng.randint(12, 40))
    x = factor(names(rng, length, 12 if turn else 26 // length), str(count)) if is_named else vector(np.linspace(0, 10 ** rng.uniform(0, 3), length))
    y = noise.uniform(0.2, 1, count * length) if is_named else np.concatenate(curves(rng, count, length))
    data = f"data.frame(x = {x}, y = {vector(y * tall)}, e = {vector(noise.uniform(0.04, 0.1, len(y)) * tall)}, "
    data += f"g = {factor(names(rng, count, 13), f'each = {length}')})"
    points = f"as('marker', geom_point({rng.choice(['', 'aes(shape = g), '])}size = {rng.uniform(1.5, 3.5)}))"
    line = f"as('curve', geom_line({rng.choice(['', '', 'aes(linetype = g), '])}linewidth = {rng.uniform(0.4, 1.1)}))"
    edge, errors = rng.choice(["", "colour = 'black'"]), "as('errors', geom_errorbar(aes(ymin = y - e, ymax = y + e), {}))"
    spread = f"transform(d[rep(seq_len(nrow(d)), 30), ], y = y + 2 * e * rt({30 * len(y)}, 5))"
    layers = {
        "lines": [line],
        "marked": [line, *[errors.format(f"width = max(d$x) * {rng.uniform(0.01, 0.04)}")] * (rng.random() < 0.65), points],
        "scatter": [points, *["as('curve', geom_smooth(method = 'lm', formula = y ~ x))"] * (rng.random() < 0.45)],
        "bars": [f"as('bar', geom_col(position = 'dodge', {edge}))"]
        + [errors.format("width = 0.25, position = position_dodge(0.9)")] * (rng.random() < 0.6),
        "stacked": [f"as('bar', geom_col({edge}))"],
        "histogram": [f"as('bar', geom_histogram(aes(x), data.frame(x = rgamma(500, 6)), bins = {length}, colour = 'white', inherit.aes = FALSE))"],
        "boxes": [f"as('box', geom_boxplot(data = {spread}))"],
    }[kind]
    if kind == "scatter":
        data = f"transform({data}, x = abs(jitter(x, 8)), y = y + 1.5 * e * rnorm({len(y)}))"
    paint, theme = "fill" if is_named else "colour", rng.choice(["grey", "grey", "bw", "bw", "classic", "classic", "minimal", "light"])
    layers += rng.choice([[], [], [f"scale_{paint}_brewer(palette = '{rng.choice(['Set1', 'Set2', 'Dark2'])}')"]])
    layers += ["facet_wrap(~g)"] * (count in (2, 4) and not is_named and kind != "histogram" and rng.random() < 0.3)
    heading, titles = plain(phrases.words(rng, 1))[:12], [plain(phrases.title(rng)) for _ in range(3)]
    layers += [f"labs(x = '{titles[0]}', y = '{titles[1]}', {paint} = '{heading}', shape = '{heading}', linetype = '{heading}')"]
    layers += [f"ggtitle('{titles[2]}')"] * (rng.random() < 0.25) + [f"theme_{theme}(base_family = '{rng.choice(FONTS[1:])}')"]
    layers += [f"theme(legend.position = '{rng.choice(['right', 'right', 'right', 'top', 'bottom']) if count > 1 else 'none'}')"]
    layers += [f"theme(axis.text.x = element_text(angle = {turn}, hjust = 1, vjust = {1 if turn == 45 else 0.5}))"] * (is_named and turn > 0)
    return f"{{set.seed({rng.getrandbits(30)}); d <- {data}; ggplot(d, aes(x, y, {paint} = g)) + {' + '.join(layers)}}}"


def ggplot_labels(notes: str) -> list[Label]:
    labels: list[Label] = []
    has_ticks = any(line.startswith("line") and "axis" in line.split("|")[2] for line in notes.splitlines())
    for kind, name, where, text, _ in (line.split("|") for line in notes.splitlines()):
        numbers, is_key = [float(number) for number in text.replace("NA", "nan").split()], "guide-box" in where
        points, role = list(zip(numbers[::2], numbers[1::2])), "".join(re.findall(r"role-(\w+)", where))
        if "NA" in text and role != "errors":  # a break beyond the axis, which is not drawn
            continue
        if kind == "text":
            x, y, angle, across, up, width, height, ascent, descent, size = numbers
            turn, along, down = -math.radians(angle), (0.5 - across) * width, up * height - (ascent - descent) / 2
            role = "tick" if "axis" in where else "title" if re.search("[xy]lab", where) else "legend" if is_key and "label" in where else "note"
            middle = (x + along * math.cos(turn) - down * math.sin(turn), y + along * math.sin(turn) + down * math.cos(turn))
            labels.append(("word", *middle, width - 0.08 * size, max(ascent + descent, 0.5 * size), turn, role))
        elif kind == "point":
            shape, share, lift = R_SHAPES[int(numbers[2])]
            x, y, size = numbers[0], numbers[1] - lift * numbers[3], share * numbers[3]
            labels += [("marker", x, y, size, shape), *[("sample", corners(grown((x, y, x, y), size / 2, size / 2)))] * is_key]
        elif is_key:
            labels += [("sample", points)] * ("key" in where and "-bg" not in where)
        elif role == "errors":
            # A bar is a cap, a break, the stem, a break and a cap.
            stems = [(a, b) for a, b in pairwise(points) if a[0] == b[0]]
            labels += [label for stem in stems[:1] for label in whisker(*stem, stem)]
        elif role == "box" and kind == "line":
            labels += [("median", points, None)] if points[0][1] == points[1][1] else whisker(points[0], points[1], points[1:])
        elif role:
            labels.append(("band" if role == "curve" and kind == "area" else role, points, None))
        elif name.startswith("panel.grid"):
            labels += [("grid", points, None), *[("tick", *points[0])] * ("major" in name and not has_ticks)]
        elif name.startswith("panel.border") or (name.startswith("panel.background") and "panel.grid" in notes):
            labels.append(("axis", [*corners(bounds(points)), bounds(points)[:2]], None))
        elif kind == "line" and "axis" in where:
            labels.append(("axis", points, None) if math.dist(*points) > 20 else ("tick", *points[1]))
    return labels


def render_ggplot(paths: list[Path], rng: Random, scratch: Path) -> None:
    script, pages = GGPLOT_RECORDER, [page(rng) for _ in paths]
    for path, (width, height, em) in zip(paths, pages):
        # Tick labels are 8.8 points, and the device takes whole dots to the inch.
        script += f"render('{path}', '{scratch / path.stem}', {width}, {height}, {round(em * 72 / 9.6)}, {ggplot_call(rng)})\n"
    (scratch / "figures.R").write_text(script)
    subprocess.run(["env", "LC_ALL=C.UTF-8", "Rscript", scratch / "figures.R"], check=True)
    for path, (_, _, em) in zip(paths, pages):
        save(path, em * 8.8 / 9.6, ggplot_labels((scratch / path.stem).read_text()))


GNUPLOT_SHAPES = {1: "plus", 2: "cross", 3: "asterisk", 4: "square", 5: "square", 6: "circle", 7: "circle", 12: "diamond", 13: "diamond"}
# In the second rendering each of these has a colour of its own, on black, and there is no data.
GNUPLOT_INKS = {"x": "#ff0000", "y": "#00ff00", "titles": "#0000ff", "legend": "#ffff00", "sample": "#ff00ff", "heading": "#00ffff"}


class GnuplotFigure:
    """Its frame and ranges are set outright, so the places of ticks and data are known. Those of words are measured."""

    def __init__(self, rng: Random) -> None:
        self.width, self.height, self.em = page(rng)
        self.kind = rng.choice(["lines", "lines", "linespoints", "linespoints", "yerrorlines", "yerrorbars", "points", "boxes", "boxes", "stacked"])
        self.names, self.is_named = names(rng, rng.choice([1, 2, 2, 3, 3, 4]), 11), self.kind in ("boxes", "stacked")
        self.is_boxed, self.has_grid, self.has_heading, is_outside = (rng.random() < share for share in (0.75, 0.35, 0.35, 0.25))
        length = rng.randint(3, 6) if self.is_named else {"lines": 120, "points": 25}.get(self.kind, rng.randint(6, 13))
        self.turn, em, count = rng.choice([0, 45, -45, 90]) * self.is_named, self.em, len(self.names)
        self.box = (round(6 * em), round((3 if self.has_heading else 1.3) * em),
                    round(self.width - (11.5 if is_outside else 2 + 2 * (self.turn < 0)) * em),
                    round(self.height - (7 if self.turn else 4.2) * em))  # fmt: skip
        steps = [rng.choice([1, 2, 5]) * 10.0 ** rng.randint(-1, 1) for _ in range(2)]
        across, up = rng.randint(4, 6), rng.randint(4, 8)
        self.xs = (np.arange(length) + 0.8) / (length + 0.6) if self.kind != "lines" else np.linspace(0, 1, length)
        self.x_ticks, self.y_ticks = self.xs if self.is_named else np.linspace(0, 1, across + 1), np.linspace(0, 1, up + 1)
        x_texts = names(rng, length, 7 if self.turn else 22 // length) if self.is_named else [f"{at * steps[0]:g}" for at in range(across + 1)]
        self.tics = [", ".join(f"'{text}' {at}" for text, at in zip(texts, places))
                     for texts, places in ((x_texts, self.x_ticks), ([f"{at * steps[1]:g}" for at in range(up + 1)], self.y_ticks))]  # fmt: skip
        room = 0.9 if is_outside else max(0.3, 0.92 - (1.35 * count + 1) * em / (self.box[3] - self.box[1]))
        self.ys = [room * (np.array([rng.uniform(0.2, 1) for _ in y]) if self.is_named else y) for y in curves(rng, count, length)]
        self.ys = list(np.cumsum(self.ys, 0) / count) if self.kind == "stacked" else self.ys
        self.errors, self.bar = [rng.uniform(0.035, 0.06) for _ in self.xs], 0.75 / (length + 0.6) / (count if self.kind == "boxes" else 1)
        self.shapes, self.point = rng.choice([[1, 2, 3, 4], [7, 5, 13, 6], rng.sample(list(GNUPLOT_SHAPES), 4)]), rng.uniform(0.9, 1.7)
        self.font, self.titles, self.line = rng.choice(FONTS), [plain(phrases.title(rng))[:24] for _ in range(3)], rng.choice([1, 1, 1.5, 2])
        corner = "at screen 0.99, graph 1 top right" if is_outside else rng.choice(["top right", "top left"])
        self.key = f"{corner} samplen {2 if is_outside else rng.choice([2, 4])} {rng.choice(['', '', 'reverse Left'])}"
        self.ticks_way, self.is_dashed = rng.choice(["in", "in", "out"]), rng.random() < 0.25
        self.fill = rng.choice(["solid 1 border -1", "solid 0.5", "solid 1 noborder", "pattern 1"])

    def middles(self, index: int) -> Array:
        return np.asarray(self.xs + (index - (len(self.names) - 1) / 2) * self.bar * (self.kind == "boxes"), np.float64)

    def bases(self, index: int) -> Array:
        return self.ys[index - 1] if index and self.kind == "stacked" else 0 * self.ys[0]

    def script(self, path: Path, is_flat: bool) -> str:
        ink = {role: f"rgb '{colour if is_flat else 'black'}'" for role, colour in GNUPLOT_INKS.items()}
        mirror, (left, top, right, bottom) = "mirror" if self.is_boxed else "nomirror", self.box
        turned = f"rotate by {self.turn} {'right' if self.turn > 0 else 'left'}" if self.turn else "norotate"
        style = "boxxyerror" if self.is_named else self.kind
        terminal = f"pngcairo noenhanced size {self.width},{self.height} font '{self.font},{self.em * 0.75:.1f}'"
        lines = [
            f"reset; set terminal {terminal} background '{'black' if is_flat else 'white'}'; set output '{path}'",
            f"set lmargin at screen {left / (self.width - 1)}; set rmargin at screen {right / (self.width - 1)}",
            f"set tmargin at screen {1 - top / (self.height - 1)}; set bmargin at screen {1 - bottom / (self.height - 1)}",
            f"set xrange [0:1]; set yrange [0:1]; set border {15 if self.is_boxed else 3} lc rgb 'black'; set tics {self.ticks_way}",
            f"set xtics {mirror} {turned} textcolor {ink['x']} ({self.tics[0]}); set ytics {mirror} textcolor {ink['y']} ({self.tics[1]})",
            f"set ylabel '{self.titles[1]}' textcolor {ink['titles']}; set key {self.key} textcolor {ink['legend']}; set style fill {self.fill}",
            f"set xlabel '{self.titles[0]}' textcolor {ink['titles']}" * (not self.turn),
            f"set title '{self.titles[2]}' textcolor {ink['heading']}" * self.has_heading,
            "set grid lc rgb 'grey50'" * (self.has_grid and not is_flat),
        ]
        plots = []
        for index, (name, y) in enumerate(zip(self.names, self.ys)):
            x, lift = self.middles(index), 5 * is_flat
            rest = [x - self.bar / 2, x + self.bar / 2, self.bases(index) + lift, y + lift] if self.is_named else [self.errors] * ("error" in style)
            lines += [f"$d{index} << END", *(" ".join(map(str, row)) for row in zip(x + lift, y + lift, *rest)), "END"]
            look = f"lw {self.line} dt {1 + index * (self.is_dashed and style == 'lines')} lc {ink['sample'] if is_flat else index + 1}"
            look += f" pt {self.shapes[index]} ps {self.point}" * (style not in ("lines", "boxxyerror"))
            plots.append(f"$d{index} with {style} {look} title '{name}'")
        return "\n".join([*lines, "plot " + ", ".join(plots), "unset output", ""])

    def at(self, x: float, y: float) -> Point:
        left, top, right, bottom = self.box
        return left + 0.5 + x * (right - left), bottom + 0.5 - y * (bottom - top)

    def data_labels(self, size: float) -> list[Label]:
        frame = [self.at(0, 1), self.at(0, 0), self.at(1, 0), *[self.at(1, 1), self.at(0, 1)] * self.is_boxed]
        rules = [[self.at(x, 0), self.at(x, 1)] for x in self.x_ticks] + [[self.at(0, y), self.at(1, y)] for y in self.y_ticks]
        labels: list[Label] = [("axis", frame, None), *(("tick", *end) for rule in rules for end in rule[: 1 + self.is_boxed])]
        labels += [("grid", rule, None) for rule in rules if self.has_grid and not all(end in frame for end in rule)]
        for index, ys in enumerate(self.ys):
            labels += [("curve", [self.at(*point) for point in zip(self.xs, ys)], None)] * ("lines" in self.kind)
            for x, y, base, error in zip(self.middles(index), ys, self.bases(index), self.errors):
                ends = [self.at(x, max(y - error, 0)), self.at(x, y + error)]
                labels += whisker(ends[0], ends[1], ends) * ("error" in self.kind)
                if self.is_named:
                    labels.append(("bar", [self.at(x - self.bar / 2, base), self.at(x + self.bar / 2, y)], None))
                elif self.kind != "lines":
                    labels.append(("marker", *self.at(x, y), size, GNUPLOT_SHAPES[self.shapes[index]]))
        return labels

    def labels(self, flat: Path) -> list[Label] | None:
        """None where words run into each other, or the legend into the data."""
        levels = np.asarray(Image.open(flat).convert("RGB")) > 80
        ink = {role: inked((levels == [part == "f" for part in colour[1::2]]).all(2)) for role, colour in GNUPLOT_INKS.items()}
        size, turn, count = 6 * self.point + self.line + 1, -math.radians(self.turn), len(self.names)
        labels, below = self.data_labels(size), ink["titles"][:, 1] > self.box[3] + self.em
        groups = [("tick", turn, pieces(ink["x"], (-math.sin(turn), math.cos(turn)) if turn else (1, 0), len(self.x_ticks), 0.45 * self.em)),
                  ("tick", 0, pieces(ink["y"], (0, 1), len(self.y_ticks), 2)), ("legend", 0, pieces(ink["legend"], (0, 1), count, 1.5))]  # fmt: skip
        samples = pieces(ink["sample"], (0, 1), count, 1.5)
        if not samples or not all(words for _, _, words in groups):
            return None
        groups += [("title", 0, [ink["titles"][below]]), ("title", -math.pi / 2, [ink["titles"][~below]]), ("note", 0, [ink["heading"]])]
        key = np.vstack([ink["legend"], ink["sample"]])
        if self.has_grid:
            labels.insert(sum(label[0] in ("axis", "tick", "grid") for label in labels), ("cover", [key.min(0) - 3, key.max(0) + 3]))
        labels += [word_of(word, angle, self.em, role) for role, angle, words in groups for word in words if len(word)]
        for sample, shape in zip(samples, self.shapes):
            labels.append(("sample", [sample.min(0), sample.max(0)]))
            labels += [("marker", *(sample.min(0) + sample.max(0)) / 2, size, GNUPLOT_SHAPES[shape])] * (not self.is_named and self.kind != "lines")
        return labels


def pieces(ink: Array, way: Point, count: int, gap: float) -> list[Array]:
    """Parts ink at its widest gaps along `way`. Gives nothing unless those are at least `gap` wide."""
    ink = ink[np.argsort(ink @ way)]
    gaps = np.diff(ink @ way)
    cuts = np.sort(np.argsort(-gaps)[: count - 1])
    return np.split(ink, cuts + 1) if len(ink) > count and (gaps[cuts] >= gap).all() else []


def render_gnuplot(paths: list[Path], rng: Random, scratch: Path) -> None:
    figures = [GnuplotFigure(rng) for _ in paths]
    script = "".join(figure.script(path, False) + figure.script(scratch / path.name, True) for figure, path in zip(figures, paths))
    subprocess.run(["gnuplot"], input="set encoding utf8\n" + script, encoding="utf-8", check=True)
    for figure, path in zip(figures, paths):
        if labels := figure.labels(scratch / path.name):
            save(path, figure.em, labels)
        else:
            path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--count", type=int, default=300, help="how many figures; a few whose labels are unsure are left out")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    share = options.count * 7 // 30

    def paths(program: str, count: int) -> list[Path]:
        return [options.folder / f"{program}-{options.seed}-{number}.png" for number in range(count)]

    with tempfile.TemporaryDirectory() as scratch:
        render_gnuplot(paths("gnuplot", share), Random(f"gnuplot {options.seed}"), Path(scratch))
        render_ggplot(paths("ggplot2", share), Random(f"ggplot2 {options.seed}"), Path(scratch))
    for path in paths("matplotlib", options.count - 2 * share):
        render_matplotlib(path, Random(path.name))


if __name__ == "__main__":
    main()
