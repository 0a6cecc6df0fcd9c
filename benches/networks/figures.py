"""Draws whole figures of every kind that unplot reads, in the manners of many programs."""

from __future__ import annotations

import math
from dataclasses import replace
from random import Random

import cairo
import notes
import phrases
import series
import styles
from frames import Axis, Panel, draw_axes, draw_ground, named_axis, numeric_axis
from lettering import Box, typeset
from sheet import WHITE, Pen, Sheet, corners, grown
from styles import Style, log_uniform

KINDS = {"lines": 37, "scatter": 29, "bars": 15, "histogram": 2, "boxes": 13, "forest": 1.5, "cells": 1.2, "pie": 1}


def draw_panel(sheet: Sheet, style: Style, room: Box, kind: str, rng: Random) -> None:
    em, width, height = style.em, room[2] - room[0], room[3] - room[1]
    is_lying = kind == "forest" or (kind in ("bars", "boxes") and rng.random() < (0.33 if kind == "bars" else 0.1))
    is_named = kind in ("bars", "boxes", "forest", "cells") or (kind in ("lines", "scatter") and rng.random() < 0.15)
    length = max(0.45 * width, 0.9 * width - 7 * em) if not is_lying else max(0.45 * height, 0.9 * height - 5 * em)
    categories = max(2, min(rng.choice([2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 8, 10, 12, 16, 24]), int(length / (20 if kind == "boxes" else 12))))
    along = named_axis(rng, style, length, is_lying, categories) if is_named else numeric_axis(rng, style, length, False)
    values = numeric_axis(rng, style, 0.7 * (width if is_lying else height), not is_lying)
    rows = rng.randint(3, 12)
    values = named_axis(rng, style, 0.7 * height, True, rows) if kind == "cells" else values
    axes: dict[str, Axis] = {"left": along, "bottom": values} if is_lying else {"left": values, "bottom": along}
    where = rng.choices(["", "inside", "right", "top", "bottom", "ends"], [32, 38, 12, 6, 9, 4 * (kind == "lines")])[0]
    if kind in ("lines", "bars", "scatter") and not is_lying and where not in ("right", "ends") and rng.random() < 0.09:
        axes["right"] = numeric_axis(rng, style, 0.7 * height, True)
    if rng.random() < (0.15 if is_lying else 0.02) and where != "top":
        axes["top"] = axes["bottom"]
    for axis in axes.values():
        axis.title = [typeset(phrases.title(rng), style.title_face) for _ in range(rng.choices([0, 1, 2], [15 if axis.is_numeric else 70, 77, 8])[0])]
    has_heading, has_colour_bar = rng.random() < 0.16, kind == "cells" or (kind == "scatter" and "right" not in axes and rng.random() < 0.03)

    def rim(side: str) -> float:
        axis = axes.get(side)
        labels = axis.depth(em, side in ("left", "right")) + (1.6 + 1.4 * len(axis.title)) * em if axis else rng.uniform(0.5, 1.5) * em
        is_wide = side == "right" and (where in ("right", "ends") or has_colour_bar)
        return min(labels + (7 * em if is_wide else 2.8 * em * (where == side)) + 2 * em * (has_heading and side == "top"), 0.42 * (width if side in ("left", "right") else height))

    panel = Panel(sheet, style, (room[0] + rim("left"), room[1] + rim("top"), room[2] - rim("right"), room[3] - rim("bottom")), is_lying)
    zero = values.ticks[len(values.ticks) // 2] if kind in ("bars", "lines", "scatter") and len(values.ticks) > 2 and rng.random() < 0.1 else 0.0
    is_over, stops = rng.random() < 0.6, [styles.any_colour(rng) for _ in range(rng.randint(2, 4))]
    if kind != "pie":
        draw_ground(panel, axes, rng)
    if kind != "pie" and not is_over:
        draw_axes(panel, axes, rng, zero)
    places = [(at + 0.5) / categories for at in range(categories)] if is_named else None
    samples = {
        "lines": lambda: series.lines(panel, rng, places),
        "scatter": lambda: series.scatter(panel, rng, places),
        "bars": lambda: series.bars(panel, rng, categories, zero, False),
        "histogram": lambda: series.bars(panel, rng, rng.randint(8, min(50, max(9, int(length / 6)))), 0, True),
        "boxes": lambda: series.boxes(panel, rng, categories),
        "forest": lambda: series.forest(panel, rng, categories),
        "cells": lambda: series.cells(panel, rng, stops, categories, rows),
        "pie": lambda: series.pie(panel, rng),
    }[kind]()
    if kind != "pie" and is_over:
        draw_axes(panel, axes, rng, zero)
    if has_colour_bar:
        notes.draw_colour_bar(panel, stops, rng)
    elif where == "ends":
        notes.draw_end_labels(panel, samples, rng)
    elif where and samples and (len(samples) > 1 or rng.random() < 0.4):
        notes.draw_legend(panel, samples, where, room, rng)
    if kind not in ("pie", "cells"):
        notes.draw_notes(panel, rng)
    if has_heading:
        heading = typeset(phrases.words(rng, rng.randint(1, 5)), style.title_face)
        sheet.text(heading, em * rng.uniform(1, 1.5), ((panel.box[0] + panel.box[2]) / 2, panel.box[1] - 1.3 * em), "note")
    if rng.random() < 0.3:
        letter = typeset(phrases.panel_letter(rng), replace(style.face, bold=rng.random() < 0.7))
        sheet.text(letter, em * rng.uniform(1.1, 2.2), (room[0] + 3, room[1] + 2), "note", anchor=(0, 0))


def draw_figure(rng: Random, kinds: dict[str, float] = KINDS) -> tuple[Sheet, float]:
    """With the size of its lettering."""
    width = round(rng.triangular(280, 900, 680))
    height = max(260, round(width * rng.triangular(0.4, 1.15, 0.68)))
    columns, rows = rng.choice([(2, 1), (2, 2), (1, 2), (3, 2)]) if rng.random() < 0.12 and min(width, height) > 420 else (1, 1)
    em = max(7.5, min(log_uniform(rng, 7.5, 38, 16), min(width / columns, height / rows) / 16))
    matrix = cairo.Matrix()
    if rng.random() < 0.06:
        matrix.translate(width / 2, height / 2)
        matrix.rotate(math.radians(rng.gauss(0, 1.2)))
        matrix.translate(-width / 2, -height / 2)
    sheet = Sheet(width, height, WHITE if rng.random() < 0.9 else styles.mixed(styles.any_colour(rng), WHITE, rng.uniform(0.8, 0.95)), matrix)
    if rng.random() < 0.06 and em > 11:
        sheet.ink.set_antialias(cairo.ANTIALIAS_NONE)
    style, page = styles.any_style(rng, em), grown((0, 0, width, height), *[-rng.choice([0, 0, 4, 12])] * 2)
    if rng.random() < 0.15:
        sheet.line(corners(grown(page, -1, -1)), Pen(styles.grey(rng.uniform(0, 0.85)), 1), closed=True)
    across, down = (page[2] - page[0]) / columns, (page[3] - page[1]) / rows
    for column in range(columns):
        for row in range(rows):
            room = (page[0] + column * across, page[1] + row * down, page[0] + (column + 1) * across, page[1] + (row + 1) * down)
            draw_panel(sheet, style, room, rng.choices(list(kinds), list(kinds.values()))[0], rng)
    return sheet, em
