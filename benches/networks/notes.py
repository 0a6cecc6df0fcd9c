"""Draws what stands in and around a plot and is no data: legends, notes, arrows and reference lines."""

from __future__ import annotations

import math
from dataclasses import replace
from random import Random

import cairo
import phrases
import styles
from frames import Panel, draw_side, numeric_axis
from lettering import Box, typeset
from series import Sample
from sheet import BLACK, WHITE, Colour, Pen, Point, corners, grown


def free_place(panel: Panel, width: float, height: float, rng: Random) -> tuple[Point, float]:
    """The top left corner of a box in the plot that covers little, and how much it covers."""
    left, top, right, bottom = grown(panel.box, -rng.uniform(2, 16), -rng.uniform(0, 14))
    shares = [(rng.choice([0, 1, 1, rng.random()]), rng.choice([0, 0, 1, rng.random()])) for _ in range(7)]
    places = [(left + across * (right - left - width), top + down * (bottom - top - height)) for across, down in shares]
    return min((((x, y), panel.sheet.crowding((x, y, x + width, y + height))) for x, y in places), key=lambda pair: pair[1])


def draw_legend(panel: Panel, samples: list[Sample], where: str, room: Box, rng: Random) -> None:
    """`room` is the cell of the panel, whose rim has been left free on the side `where`."""
    sheet, em, form = panel.sheet, max(7.0, panel.style.em * rng.choice([rng.uniform(0.5, 0.9), rng.uniform(0.8, 1.1), 1])), rng.randrange(160)
    names = [[typeset(phrases.name(rng, form), panel.style.face) for _ in range(1 + (where == "right" and rng.random() < 0.12))] for _ in samples]
    key = em * (rng.uniform(1.5, 3.2) if samples[0].pen else rng.choice([0.52, 0.55, 0.6, 0.8, 1, rng.uniform(1.2, 2.4)]))
    if rng.random() < 0.4:
        samples = [replace(sample, marker=replace(sample.marker, size=min(sample.marker.size, 0.7 * em))) if sample.marker else sample for sample in samples]
    key = max([key, *(sample.marker.size for sample in samples if sample.marker)])
    gap, tall, pitch = em * log_gap(rng), min(key, em * rng.uniform(0.55, 0.95)), max([em * rng.uniform(1.05, 1.9), *(sample.marker.size + 1 for sample in samples if sample.marker)])
    widths = [key + gap + max(line.box(em)[2] for line in lines) for lines in names]
    spacing, pad = em * rng.uniform(0.5, 1.8), em * rng.uniform(0.25, 0.7)
    columns = max(1, min(len(samples), int((room[2] - room[0]) / (max(widths) + spacing)))) if where in ("top", "bottom") else rng.choice([1] * 7 + [2, 3]) if where == "inside" else 1
    steps = [max(widths[column::columns], default=0) + spacing for column in range(columns)]
    heading = typeset(phrases.words(rng, 1), panel.style.title_face) if rng.random() < 0.12 and where in ("right", "inside") else None
    rows = [pitch + 1.1 * em * (len(lines) - 1) for lines in names[::columns]]
    width, height = sum(steps) - spacing + 2 * pad, sum(rows) + pitch * bool(heading) + pad
    (left, top), covered = free_place(panel, width, height, rng) if where == "inside" else ({
        "right": (panel.box[2] + rng.uniform(0.4, 1.5) * em, panel.box[1] + rng.choice([0, 0.5]) * (panel.box[3] - panel.box[1] - height)),
        "top": ((room[0] + room[2] - width) / 2, room[1] + 2), "bottom": ((room[0] + room[2] - width) / 2, room[3] - height - 2),
    }[where], 0)  # fmt: skip
    box, is_framed = (left, top, left + width, top + height), rng.random() < 0.4
    if covered > 1500:
        return
    if is_framed or covered > 100:
        if is_framed and rng.random() < 0.1:
            sheet.area([(x + 4, y + 4) for x, y in corners(box)], BLACK)
        sheet.area(corners(box), WHITE)
        sheet.hide(box, ["marker", "curve", "grid", "whisker", "bar", "edge", "box", "median", "band"])
    if is_framed:
        sheet.line(corners(box), Pen(styles.grey(rng.choice([0, 0, 0.5, 0.8])), rng.uniform(0.6, 1.6)), closed=True)
    if heading:
        sheet.text(heading, em, (left + pad, top + pad / 2 + pitch / 2), "note", anchor=(0, 0.5))
    is_after, is_tinted, copies = rng.random() < 0.09, rng.random() < 0.06, rng.choice([[0.5]] * 12 + [[0.1, 0.9]])
    for index, (sample, lines) in enumerate(zip(samples, names)):
        x, y = left + pad + sum(steps[: index % columns]), top + pad / 2 + pitch * (0.5 + bool(heading)) + sum(rows[: index // columns])
        start, words = (x + steps[index % columns] - spacing - key, x) if is_after else (x, x + key + gap)
        place = (start, y - tall / 2, start + key, y + tall / 2)
        if sample.filling:
            sheet.area(corners(place), sample.filling.paint)
            if sample.filling.edge:
                sheet.line(corners(place), replace(sample.filling.edge, width=min(sample.filling.edge.width, tall / 5)), closed=True)
        if sample.pen:
            sheet.line([(start, y), (start + key, y)], sample.pen)
        if sample.marker:
            for share in copies if sample.pen else [0.5]:
                sheet.marker((start + share * key, y), sample.marker)
            place = place if sample.pen else grown((start + key / 2, y, start + key / 2, y), *[max(sample.marker.size / 2, 3)] * 2)
        sheet.label_area("sample", corners(grown(place, 1, max(0, 3.5 - tall / 2))))
        for row, line in enumerate(lines):
            colour = sample.pen.colour if is_tinted and sample.pen else panel.style.text
            at = (start - gap if is_after else words, y + (0.35 + 1.1 * row) * em + line.box(em)[1])
            sheet.text(line, em, at, "legend", colour, (float(is_after), 0))


def log_gap(rng: Random) -> float:
    return styles.log_uniform(rng, 0.15, 1.0)


def draw_end_labels(panel: Panel, samples: list[Sample], rng: Random) -> None:
    form, em, taken = rng.randrange(6), panel.style.em, list[float]()
    for sample in samples:
        if sample.end and sample.pen and all(abs(sample.end[1] - other) > em for other in taken):
            taken.append(sample.end[1])
            colour = sample.pen.colour if form % 2 else BLACK
            panel.sheet.text(typeset(phrases.name(rng, form), panel.style.face), em, (sample.end[0] + 0.7 * em, sample.end[1]), "note", colour, (0, 0.5))


def draw_colour_bar(panel: Panel, stops: list[Colour], rng: Random) -> None:
    left, top, bottom = panel.box[2] + panel.style.em, panel.box[1], panel.box[3]
    bar = Panel(panel.sheet, replace(panel.style, frame="none", tick=(0, 3)), (left, top, left + panel.style.em * rng.uniform(0.8, 1.8), bottom))
    paint = cairo.LinearGradient(0, bottom, 0, top)
    for index, colour in enumerate(stops):
        paint.add_color_stop_rgb(index / (len(stops) - 1), *colour)
    panel.sheet.area(corners(bar.box), paint, label="cells")
    if rng.random() < 0.6:
        panel.sheet.line(corners(bar.box), Pen(BLACK, 1), closed=True)
    draw_side(bar, "right", numeric_axis(rng, panel.style, bottom - top, True), rng)


def draw_arrow(panel: Panel, start: Point, rng: Random) -> None:
    turn, length, pen = rng.choice([rng.uniform(0, 6.3), 0, math.pi / 2]), styles.log_uniform(rng, 14, 200), Pen(rng.choice([BLACK, BLACK, styles.any_colour(rng)]), styles.log_uniform(rng, 0.7, 6, 1.5))
    tip, head = (start[0] + length * math.cos(turn), start[1] + length * math.sin(turn)), 5 + 2.5 * pen.width
    barbs = [(tip[0] - head * math.cos(turn + way), tip[1] - head * math.sin(turn + way)) for way in (-0.4, 0.4)]
    panel.sheet.line([start, (tip[0] - pen.width * math.cos(turn), tip[1] - pen.width * math.sin(turn))], pen)
    if rng.random() < 0.6:
        panel.sheet.area([*barbs, tip], pen.colour)
    else:
        panel.sheet.line([barbs[0], tip, barbs[1]], pen)


def draw_notes(panel: Panel, rng: Random) -> None:
    sheet, em = panel.sheet, panel.style.em
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2, 4])):
        size, lines = em * rng.uniform(0.75, 1.3), [typeset(phrases.note(rng), panel.style.face) for _ in range(rng.choice([1, 1, 2, 3]))]
        width, height = max(line.box(size)[2] for line in lines), 1.25 * size * len(lines)
        (x, y), covered = free_place(panel, width, height, rng)
        if covered > 150:
            continue
        colour = rng.choice([BLACK] * 4 + [styles.any_colour(rng)])
        for row, line in enumerate(lines):
            sheet.text(line, size, (x, y + 1.25 * size * (row + 0.5)), "note", colour, (0, 0.5))
        if rng.random() < 0.1:
            sheet.line(corners(grown((x, y, x + width, y + height), 4, 2)), Pen(BLACK, 1), closed=True)
        elif rng.random() < 0.35:
            draw_arrow(panel, (x + width + 3, y + height), rng)
    for _ in range(rng.choice([0] * 16 + [1, 2, 4])):
        draw_arrow(panel, panel.at(rng.uniform(0.2, 0.8), rng.uniform(0.2, 0.8)), rng)
    if rng.random() < 0.04:
        note = typeset(phrases.name(rng, rng.randrange(160)), panel.style.face)
        place, covered = free_place(panel, em, note.box(em)[2], rng)
        if covered < 150:
            sheet.text(note, em, place, "note", anchor=(1, 0), turn=rng.choice([-math.pi / 2, rng.uniform(-1, 0)]))
    for _ in range(rng.choice([0] * 7 + [1, 1, 2])):
        share, pen = rng.uniform(0.1, 0.9), Pen(rng.choice([BLACK, styles.grey(0.5), styles.any_colour(rng)]), styles.log_uniform(rng, 0.7, 4, 1.2))
        ends = [panel.at(0, share), panel.at(1, share)] if rng.random() < 0.6 else [panel.at(share, 0), panel.at(share, 1)]
        sheet.line(ends, replace(pen, dashes=styles.dashes(rng, pen.width) * (rng.random() < 0.7)), "grid")
    for _ in range(rng.choice([0] * 30 + [1, 2])):
        (x, y), wide, tall = panel.at(rng.uniform(0.25, 0.75), rng.uniform(0.25, 0.75)), rng.uniform(15, 110), rng.uniform(15, 70)
        sheet.line([(x + wide * math.cos(turn / 6), y + tall * math.sin(turn / 6)) for turn in range(38)], Pen(rng.choice([BLACK, styles.any_colour(rng)]), rng.uniform(0.7, 2.5)), "curve", True)
    if rng.random() < 0.04:
        along, value = rng.uniform(0, 0.7), rng.uniform(0.1, 0.3)
        sheet.area([panel.at(along, 0), panel.at(along + value, 0), panel.at(along + value, 1), panel.at(along, 1)], styles.any_colour(rng), 0.15)
