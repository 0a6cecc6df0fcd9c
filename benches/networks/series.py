"""Draws data: lines, markers, bars, boxes and the rarer kinds. Each gives the samples for its legend."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from random import Random

import cairo
import numpy as np
import phrases
import styles
from frames import Panel
from lettering import Box, typeset
from numpy.typing import NDArray
from sheet import BLACK, WHITE, Colour, Column, Marker, Pen, Point, corners, grown
from styles import Filling, lightness, log_uniform, mixed

Array = NDArray[np.float64]


@dataclass
class Sample:
    pen: Pen | None = None
    marker: Marker | None = None
    filling: Filling | None = None
    end: Point | None = None  # of its curve, where a label may stand


def trend(rng: Random, family: float, x: Array) -> Array:
    """Between 0 and 1. The series of a panel are mostly of one family."""
    low, high, noise = rng.choice([0, rng.uniform(0, 0.3), rng.uniform(0, 0.6)]), rng.uniform(0.35, 0.98), np.random.default_rng(rng.getrandbits(32))
    if family < 0.2:
        y = 1 - np.exp(-x * log_uniform(rng, 0.5, 15))
    elif family < 0.35:
        y = np.exp(-x * log_uniform(rng, 0.5, 12))
    elif family < 0.5:
        y = np.tanh((x - rng.uniform(0.2, 0.8)) * log_uniform(rng, 2, 30) * (1 if family < 0.43 else -1))
    elif family < 0.68:
        y = sum((rng.random() / (1 + ((x - rng.random()) / log_uniform(rng, 0.004, 0.2)) ** 2) for _ in range(rng.randint(1, 8))), 0 * x) * (1 if family < 0.64 else -1)
    elif family < 0.8:
        y = sum((np.sin(x * log_uniform(rng, 2, 35) + rng.uniform(0, 6)) * rng.random() for _ in range(3)), 0 * x)
    else:
        y = noise.standard_normal(len(x)).cumsum()
    y = (y - y.min()) / max(np.ptp(y), 1e-9)
    if rng.random() < 0.2:
        high = low + rng.uniform(0.01, 0.1)
    rough = rng.choice([0, 0, 0, 0.01, 0.04]) if len(x) > 40 else rng.choice([0, 0.02, 0.08])
    return np.asarray(low + (high - low) * y + rough * noise.standard_normal(len(x))).clip(0, 1)


def whisker(panel: Panel, start: Point, end: Point, pen: Pen, cap: float, is_seen: bool = True) -> None:
    start, end = panel.snapped(start), panel.snapped(end)
    panel.sheet.line([start, end], pen, "whisker" if is_seen else None)
    across, down = (cap, 0.0) if abs(end[0] - start[0]) < abs(end[1] - start[1]) else (0.0, cap)
    if cap:
        panel.sheet.line([(end[0] - across, end[1] - down), (end[0] + across, end[1] + down)], replace(pen, dashes=()))
    if is_seen:
        panel.sheet.spots["cap"].append(end)


def error_bars(panel: Panel, points: list[Point], marker: Marker, habit: Random, rng: Random) -> None:
    """`habit` gives the same choices for all series of a panel."""
    pen = Pen(BLACK if habit.random() < 0.4 else marker.edge if marker.edge and marker.edge != WHITE else marker.face or BLACK, log_uniform(habit, 0.6, 2.2))
    cap, usual = habit.choice([0, 1, 1, 1]) * marker.size * habit.uniform(0.3, 0.8), marker.size * log_uniform(habit, 0.45, 5)
    ways = habit.choices([[(0, 1), (0, -1)], [(0, rng.choice([-1, -1, 1]))], [(0, 1), (0, -1), (1, 0), (-1, 0)], [(1, 0), (-1, 0)]], [70, 16, 11, 3])[0]
    for x, y in points:
        length = usual * log_uniform(rng, 0.45, 1.7)
        for across, down in ways:
            whisker(panel, (x, y), (x + across * length, y + down * length), pen, cap, length > marker.size / 2 + 1)


def lines(panel: Panel, rng: Random, places: list[float] | None) -> list[Sample]:
    count, family, sheet = rng.choice([1, 1, 2, 2, 3, 3, 4, 5, 6, 8]), rng.random(), panel.sheet
    colours, is_marked, habit = styles.palette(rng, count), rng.random() < 0.58, rng.random()
    kinds, steps = styles.markers(rng, colours, log_uniform(rng, 3.2, 28, 11)), rng.random() < 0.16 and not is_marked
    x = np.linspace(rng.choice([0, rng.uniform(0, 0.12)]), rng.choice([1, rng.uniform(0.85, 1)]), rng.choice([3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 50]) if is_marked or rng.random() < 0.25 else rng.choice([120, 300]))
    x = np.array(places) if places else x ** rng.choice([1, 1, 1, 1.8])
    has_errors, is_smooth, has_band, samples, last = rng.random() < 0.4 and len(x) < 30, rng.random() < 0.25 and len(x) < 30, rng.random() < 0.08, [], trend(rng, family, x)
    floor = rng.choice([0, last[0]])
    for pen, marker in zip(styles.pens(rng, colours), kinds):
        y = last = (floor + (last - floor) * rng.uniform(0.7, 0.97) if habit < 0.35 else trend(rng, family, x))
        pen = replace(pen, width=min(pen.width, marker.size / 2.8), colour=BLACK if habit > 0.93 else pen.colour) if is_marked else pen
        points = path = [panel.at(*point) for point in zip(x, y)]
        if steps:
            times = np.sort([0, 1, *(rng.random() for _ in range(rng.randint(5, 60)))]) * rng.uniform(0.8, 1)
            levels = 0.97 - np.r_[0, np.cumsum([rng.expovariate(1) for _ in times[1:]])] / len(times) * rng.uniform(0.2, 0.75)
            path = [panel.at(*point) for point in zip(times.repeat(2)[1:], levels.clip(0, 1).repeat(2))]
            for at in rng.sample(range(0, len(path) - 1, 2), len(times) // 3 * (habit < 0.6)):
                sheet.marker(((path[at][0] + path[at + 1][0]) / 2, path[at][1]), Marker("plus", 5 + 8 * habit + pen.width, None, pen.colour, min(pen.width, 1.5)))
        elif is_smooth:
            rounded = np.array(points)
            for _ in range(3):
                padded = np.vstack([2 * rounded[0] - rounded[1], rounded, 2 * rounded[-1] - rounded[-2]])
                rounded = np.insert(rounded, range(1, len(rounded)), (9 * (padded[1:-2] + padded[2:-1]) - padded[:-3] - padded[3:]) / 16, axis=0)
            path = [(a, b) for a, b in rounded]
        elif len(x) > 100 and family > 0.96:
            turns = np.linspace(0, rng.uniform(5, 14), 200)
            path = [panel.at(*point) for point in zip(0.5 + rng.uniform(0.2, 0.45) * np.cos(turns), 0.5 + rng.uniform(0.2, 0.45) * np.sin(turns * rng.uniform(0.6, 2) + habit))]
        if has_band:
            spread = [(8 + 30 * habit) * (0.5 + at / len(path)) for at in range(len(path))]
            lower = [(a, panel.box[3] if family < 0.25 else min(b + d, panel.box[3])) for (a, b), d in zip(path, spread)]
            sheet.area([(a, max(b - d * (family >= 0.25), panel.box[1])) for (a, b), d in zip(path, spread)] + lower[::-1], pen.colour, rng.uniform(0.15, 0.5), "band")
        sheet.line(path, pen, "curve")
        if is_marked and has_errors:
            error_bars(panel, points, marker, Random(habit), rng)
        for point in points if is_marked else []:
            sheet.marker(point, marker)
        samples.append(Sample(pen, marker if is_marked else None, end=path[-1]))
    return samples


def scatter(panel: Panel, rng: Random, places: list[float] | None) -> list[Sample]:
    count, family, habit = rng.choice([1, 1, 1, 2, 2, 3, 4, 5, 6]), rng.random(), rng.random()
    colours, many = styles.palette(rng, count), round(log_uniform(rng, 5, 160, 16) / count**0.4)
    size, is_cloud = log_uniform(rng, 2.4, 34 if many < 30 else 18, 13), rng.random() < 0.5
    has_fit, has_errors, are_bubbles, samples = rng.random() < 0.3, rng.random() < 0.22 and many < 20, rng.random() < 0.04, []
    # Series that were measured at the same X, and differ little, half hide each other.
    are_alike, shape, bend = rng.random() < 0.35, rng.getrandbits(32), rng.choice([1, 1, 1.6, 2.5])
    for marker, pen in zip(styles.markers(rng, colours, size), styles.pens(rng, colours)):
        x = np.array(places) if places else np.sort([rng.betavariate(1.5, 1.5) for _ in range(many)]) ** bend if is_cloud else np.linspace(0.04 * (habit > 0.3), 0.96, many) ** bend
        smooth, spread = trend(Random(shape) if are_alike else rng, family * 0.5, x) * (rng.uniform(0.7, 1) if are_alike else 1), rng.uniform(0.03, 0.25) if is_cloud else 0.01
        points = [panel.at(a, max(value, 0)) for a, b in zip(x, smooth) if -0.03 <= (value := rng.gauss(b, spread)) <= 1]
        fit = [panel.at(a, b) for a, b in zip(x, np.polyval(np.polyfit(x, smooth, min(rng.choice([1, 1, 3]), len(x) - 1)), x)) if 0 <= b <= 1]
        if has_fit and len(fit) > 1:
            if habit < 0.2:
                widths = [8 + 25 * (2 * at / len(fit) - 1) ** 2 for at in range(len(fit))]
                panel.sheet.area([(a, b - d) for (a, b), d in zip(fit, widths)] + [(a, b + d) for (a, b), d in zip(fit, widths)][::-1], pen.colour, 0.22, "band")
            panel.sheet.line(fit, replace(pen, width=min(pen.width, 3), colour=rng.choice([pen.colour, BLACK])), "curve")
        if has_errors:
            error_bars(panel, points, marker, Random(habit), rng)
        for point in points:
            bubble = replace(marker, shape="circle", size=log_uniform(rng, 7, 44), face=marker.face or marker.edge, alpha=0.7)
            panel.sheet.marker(panel.snapped(point), bubble if are_bubbles else marker)
            if habit > 0.85 and many < 25 and rng.random() < 0.8:
                label = typeset(phrases.name(rng, 3) if habit > 0.93 else rng.choice([str(rng.randint(1, 60)), rng.choice("abcdeABCDEOX")]), panel.style.face)
                panel.sheet.text(label, panel.style.em * 0.85, (point[0] + size * 0.6 + 2, point[1] - rng.choice([0, rng.uniform(-size, size)])), "note", anchor=(0, 0.5))
        samples.append(Sample(marker=marker))
    return samples


def span(panel: Panel, middle: float, width: float, low: float, high: float) -> Box:
    (a, b), (c, d) = panel.snapped(panel.at(middle - width / 2, low)), panel.snapped(panel.at(middle + width / 2, high))
    return min(a, c), min(b, d), max(a, c), max(b, d)


def column(panel: Panel, middle: float, width: float, baseline: float | None) -> Column:
    """A new one on the sheet, without parts."""
    box, along = span(panel, middle, width, 0, 1), int(not panel.is_lying)
    sides = box[1 - along], box[3 - along]
    panel.sheet.columns.append(Column(panel.is_lying, sum(sides) / 2, sides[1] - sides[0], (box[along], box[2 + along]), None if baseline is None else level(panel, baseline), {}))
    return panel.sheet.columns[-1]


def level(panel: Panel, value: float) -> float:
    return panel.snapped(panel.at(0, value))[not panel.is_lying]


def block(panel: Panel, box: Box, filling: Filling, label: str, shine: float = 0.0, outline: list[Point] | None = None) -> None:
    sheet, paint, shape = panel.sheet, filling.paint, outline or corners(box)
    if shine and isinstance(paint, tuple):
        paint = cairo.LinearGradient(box[0], box[1], *((box[2], box[1]) if (shine > 0.5) != panel.is_lying else (box[0], box[3])))
        for stop, share in ((0, 0), (0.5, 0.55 if shine > 0.5 else 0.2), (1, 0 if shine > 0.5 else 0.45)):
            paint.add_color_stop_rgb(stop, *mixed(filling.colour, WHITE, share))
    sheet.area(shape, paint)
    if filling.edge:
        sheet.line(shape, filling.edge, closed=True)
    sheet.hide(box, ["grid"])
    sheet.blocks.append((box[2], box[1]))
    sheet.label_area(label, corners(grown(box, *(max(min(1.0, side / 5), 0) * -1 if side > 2.5 else (2 - side) / 2 for side in (box[2] - box[0], box[3] - box[1])))))
    sheet.label_line("edge", corners(box), True, 1.6)


def over(panel: Panel, text: str, along: float, value: float, rng: Random) -> None:
    x, y = panel.at(along, value)
    gap, size = rng.uniform(0.25, 0.6) * panel.style.em, panel.style.em * (1.3 if text[0] == "*" else 0.9)
    panel.sheet.text(typeset(text, panel.style.face), size, *(((x + gap, y), "note", BLACK, (0, 0.5)) if panel.is_lying else ((x, y - gap), "note", BLACK, (0.5, 1))))


def dots(panel: Panel, middle: float, width: float, value: float, spread: float, marker: Marker, rng: Random) -> None:
    for _ in range(rng.choice([3, 5, 8, 12, 25, 60])):
        panel.sheet.marker(panel.at(middle + rng.uniform(-0.35, 0.35) * width, min(max(rng.gauss(value, spread), 0.01), 1)), marker)


def brackets(panel: Panel, tops: list[tuple[float, float]], rng: Random) -> None:
    pen, drop, step = Pen(BLACK, rng.uniform(0.7, 2.2)), rng.choice([0, 0.015, 0.03, 0.06]), 1.7 * panel.style.em / panel.lengths()[1]
    height, lift = 0.0, rng.choice([0.008, 0.015, 0.03, 0.05])
    for _ in range(rng.randint(1, 3) * (len(tops) > 1)):
        first, last = sorted(rng.sample(range(len(tops)), 2))
        height = max(height + step, max(top for _, top in tops[first : last + 1]) + lift + drop)
        (start, under_start), (end, under_end) = (tops[at] if drop == 0.06 else (tops[at][0], height - drop - 0.03) for at in (first, last))
        panel.sheet.line([panel.at(start, under_start + 0.03), panel.at(start, height), panel.at(end, height), panel.at(end, under_end + 0.03)], pen)
        over(panel, rng.choice([phrases.flag(rng), f"p<0.0{rng.randint(1, 5)}"]), (start + end) / 2, height, rng)


def bars(panel: Panel, rng: Random, categories: int, zero: float, is_histogram: bool) -> list[Sample]:
    length, tall = panel.lengths()
    is_stacked = rng.random() < 0.2 and not is_histogram and not zero
    count = 1 if is_histogram else rng.choice([2, 2, 3, 4, 5]) if is_stacked else max(1, min(rng.choice([1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6]), int(length / categories / 6)))
    own = count == 1 and rng.random() < 0.25 and not is_histogram
    fills, share = styles.fillings(rng, min(categories, 8) if own else count, 0.8 if is_histogram else 0.5), 1.0 if is_histogram and rng.random() < 0.75 else rng.uniform(0.35, 0.9)
    slot = share / categories / (1 if is_stacked else count)
    width, shine, shadow = slot * (rng.uniform(0.7, 0.95) if count > 1 and rng.random() < 0.35 else 1), rng.random() * (rng.random() < 0.1), rng.random() < 0.05
    has_errors, both = rng.random() < 0.5 and not is_stacked and not is_histogram, rng.random() < 0.55
    pen, cap, own_pen = Pen(rng.choice([BLACK] * 8 + [styles.grey(0.35), styles.any_colour(rng)]), log_uniform(rng, 0.6, 4, 1.1)), rng.choice([0, 3, 4, 5, *[width * length * rng.uniform(0.12, 0.45)] * 4]), rng.random() < 0.12
    words, marker = rng.choices(["", "flags", "values", "inside"], [35, 8, 47, 10] if panel.is_lying else [45, 31, 17, 7])[0], styles.markers(rng, [BLACK], rng.uniform(4, 9))[0] if rng.random() < 0.07 else None
    peak, uneven, floats, tops, later = rng.uniform(0.1, 0.7), rng.choice([1, 1, 1, 2, 3, 5]), rng.random() < 0.03, [], []
    absent, least_error = rng.choice([0, 0.02, 0.15]), rng.choice([0.005, 0.03])
    for category in range(categories):
        base, usual = rng.uniform(0, 0.4) if floats else zero, rng.random()
        for index in range(count):
            middle = (category + 0.5) / categories + (0 if is_stacked else (index - (count - 1) / 2) * slot)
            size = math.exp(-(((middle - peak) / 0.25) ** 2)) * rng.uniform(0.7, 1) if is_histogram else (0.5 * usual + 0.5 * rng.random()) ** uneven
            end = base + size * 1.6 / count * (1 - base) if is_stacked else base * (1 - size) if zero and rng.random() < 0.4 else base + size * (0.92 - base)
            end, filling = min(end, 1), fills[category % len(fills) if own else index]
            place = panel.sheet.columns[-1] if is_stacked and index else column(panel, middle, width, zero)
            if abs(end - base) * tall < (1.2 if is_stacked else 0.4) or rng.random() < absent:
                continue
            place.parts.setdefault("end", []).append(level(panel, end))
            place.parts.setdefault("foot", [level(panel, base)])
            box = span(panel, middle, width, base, end)
            if shadow:
                panel.sheet.area(corners((box[0] + 3, box[1] + 2, box[2] + 3, box[3])), BLACK, 0.25)
            block(panel, box, filling, "bar", shine)
            later.append((middle, base, end, filling, place))
            base = end if is_stacked else base
    for middle, base, end, filling, place in later:
        error = math.copysign(min(abs(end - base) * log_uniform(rng, least_error, 0.4) + rng.uniform(1.5, 5) / tall, 0.2), end - base) * has_errors
        ink = replace(pen, colour=mixed(filling.colour, BLACK, 0.3)) if own_pen and lightness(filling.colour) < 0.8 else pen
        for way in (1, -1)[: has_errors * (1 + both)]:
            is_seen = way > 0 or abs(lightness(filling.colour) - lightness(ink.colour)) > 0.13
            whisker(panel, panel.at(middle, end), panel.at(middle, end + way * error), ink, cap, is_seen)
            place.parts.setdefault("error", []).extend([level(panel, end + way * error)] * is_seen)
        if marker:
            dots(panel, middle, width, end, 0.06, marker, rng)
        has_room, value = width * length > (0.6 if panel.is_lying else 1.7) * panel.style.em, f"{100 * end:.{int(shine > 0 or both)}f}"
        if words == "inside" or (words and is_stacked):
            if has_room and abs(end - base) * tall > 2.2 * panel.style.em:
                panel.sheet.text(typeset(value, panel.style.face), 0.85 * panel.style.em, panel.at(middle, (base + end) / 2), "note", BLACK if lightness(filling.colour) > 0.4 else WHITE)
        elif end > base and ((words == "values" and has_room) or (words == "flags" and rng.random() < 0.5)):
            over(panel, value if words == "values" else phrases.flag(rng), middle, end + error, rng)
        tops.append((middle, max(end + error, base)))
    if rng.random() < 0.15 and not is_stacked:
        brackets(panel, tops, rng)
    if rng.random() < 0.06 and len(tops) > 2:
        panel.sheet.line([panel.at(middle, top * rng.uniform(0.7, 1.1)) for middle, top in tops[::count] + tops[-1:]], Pen(styles.any_colour(rng), 2), "curve")
    return [Sample(filling=filling) for filling in fills]


def boxes(panel: Panel, rng: Random, categories: int) -> list[Sample]:
    (length, tall), sheet = panel.lengths(), panel.sheet
    count = max(1, min(rng.choice([1, 1, 1, 1, 2, 2, 3, 4]), int(length / categories / 14)))
    own, ink, slot = count == 1 and rng.random() < 0.35, log_uniform(rng, 0.6, 3, 1.2), rng.uniform(0.3, 0.9) / categories / count
    fills = styles.fillings(rng, min(categories, 8) if own else count, 0.93)
    if rng.random() < 0.35:
        fills = [Filling(WHITE, WHITE, Pen(colour, ink)) for colour in (styles.palette(rng, len(fills)) if rng.random() < 0.5 else [BLACK] * len(fills))]
    width, dashed, notch = slot * (rng.uniform(0.7, 0.95) if count > 1 else 1), rng.choice([styles.dashes(rng, rng.uniform(1.2, 3)), (rng.uniform(3, 9),) * 2]) if rng.random() < 0.4 else (), rng.random() < 0.1
    cap, bold, tint = rng.choice([0, 0.12, 0.25, 0.25, 0.25, 0.33, 0.5]) * width * length, rng.choice([1, 1, 1.5, 2, 3, 4]), styles.any_colour(rng) if rng.random() < 0.15 else None
    outlier, mean, scale = *styles.markers(rng, [rng.choice([BLACK, BLACK, styles.any_colour(rng)]), BLACK], log_uniform(rng, 4, 16, 8)), log_uniform(rng, 0.04, 0.2)
    outlier = replace(outlier, shape="circle", edge=outlier.edge or BLACK) if rng.random() < 0.6 else outlier
    extras, tops = rng.choices(["", "outliers", "mean", "dots", "violin"], [24, 42, 16, 16, 2])[0], []
    ties, absent, is_dotted, spread = rng.choice([0.01, 0.03, 0.25]), rng.choice([0, 0, 0.1]), rng.random() < 0.06, rng.choice([0, 0.4, 1, 1])
    for category in range(categories):
        for index in range(count):
            middle, filling = (category + 0.5) / categories + (index - (count - 1) / 2) * slot, fills[category % len(fills) if own else index]
            median = rng.uniform(0.05, 0.7) ** (1 + (scale < 0.06))+ 0.02
            own_scale, place = scale * (log_uniform(rng, 0.03, 0.5) if rng.random() < 0.14 else 1), column(panel, middle, width, None)
            if rng.random() < absent:
                continue
            gaps = [own_scale * log_uniform(rng, 0.2, 1.6) * (rng.random() > ties) for _ in range(4)]
            q1, q3 = max(median - gaps[0], 0.02), min(median + gaps[1], 0.95)
            low, high, box = max(q1 - 1.6 * gaps[2], 0.015), min(q3 + 1.8 * gaps[3], 0.98), span(panel, middle, width, q1, q3)
            place.parts = {name: [level(panel, value)] for name, value in zip(("low", "q1", "median", "q3", "high"), (low, q1, median, q3, high))}
            pen, half = replace(filling.edge or Pen(filling.colour, ink), dashes=dashed), width / 2
            if extras == "violin":
                sides = [(half * math.sin(math.pi * n / 20) ** 1.5, low - 0.04 + (high - low + 0.08) * n / 20) for n in range(20)]
                sheet.area([panel.at(middle + a, b) for a, b in sides] + [panel.at(middle - a, b) for a, b in sides[::-1]], mixed(filling.colour, styles.grey(0.6), 0.6))
                half /= 4
                box, place.width = span(panel, middle, 2 * half, q1, q3), place.width / 4
            for hinge, end in ((q1, low), (q3, high)):
                if abs(end - hinge) * tall > 1.5:
                    whisker(panel, panel.at(middle, hinge), panel.at(middle, end), replace(pen, colour=BLACK) if tint else pen, cap * 2 * half / width)
            dent = min(median - q1, q3 - median) * 0.7
            side = [(half, q1), (half, median - dent), (half / 2, median), (half, median + dent), (half, q3)]
            block(panel, box, filling, "box", 0, [panel.at(middle + a, b) for a, b in side] + [panel.at(middle - a, b) for a, b in side[::-1]] if notch else None)
            colour = tint or (pen.colour if abs(lightness(pen.colour) - lightness(filling.colour)) > 0.13 else WHITE if lightness(filling.colour) < 0.7 else BLACK)
            across = [panel.snapped(panel.at(middle + way * half / (1 + notch), median)) for way in (-1, 1)]
            if is_dotted and extras in ("", "outliers"):
                sheet.marker(panel.at(middle, median), replace(mean, edge=colour, face=rng.choice([colour, WHITE])))
                sheet.markers.pop()
                sheet.label_line("median", across)
            else:
                sheet.line(across, Pen(colour, min(pen.width * bold, 7)), "median")
            if extras == "mean" and dashed and bold > 1:
                sheet.line([panel.at(middle + way * half, (q1 + 2 * q3) / 3) for way in (-1, 1)], pen)
            for _ in range(rng.choice([0, 0, 1, 1, 2, 4, 8, 30]) * (extras in ("outliers", "mean"))):
                beyond = rng.uniform(1, 4) / tall + rng.expovariate(rng.choice([14, 14, 60]))
                if 0 < (value := high + beyond if rng.random() < 0.75 else low - beyond) < 1:
                    x, y = panel.at(middle, value)
                    sheet.marker((x, y), outlier)
                    if bold == 3 and not dashed and beyond > 0.05:
                        sheet.text(typeset(str(rng.randint(1, 140)), panel.style.face), 0.75 * panel.style.em, (x + 0.7 * outlier.size, y), "note", anchor=(0, rng.random()))
            if extras == "mean":
                sheet.marker(panel.at(middle, rng.uniform(q1, q3)), mean)
            if extras == "dots":
                dots(panel, middle, width * spread, median, (high - low) / 3.5, outlier, rng)
            if bold == 1.5 and rng.random() < 0.6:
                over(panel, phrases.flag(rng), middle, high, rng)
            tops.append((middle, high))
    if rng.random() < 0.35:
        brackets(panel, tops, rng)
    return [Sample(filling=filling) for filling in fills]


def forest(panel: Panel, rng: Random, categories: int) -> list[Sample]:
    colour, varies = styles.palette(rng, 1)[0], rng.random() < 0.6
    marker, pen, cap = Marker(rng.choice(["square", "square", "circle", "diamond"]), rng.uniform(6, 12), colour, None, 1), Pen(rng.choice([colour, BLACK]), rng.uniform(0.8, 2.2)), rng.choice([0, 0, 4])
    panel.sheet.line([panel.at(0, 0.5), panel.at(1, 0.5)], Pen(styles.grey(rng.uniform(0, 0.6)), 1, rng.choice([(), (4, 3)])), "grid")
    for category in range(categories):
        middle, value, reach = (category + 0.5) / categories, rng.uniform(0.25, 0.75), rng.uniform(0.05, 0.24)
        for way in (-1, 1):
            whisker(panel, panel.at(middle, value), panel.at(middle, value + way * reach), pen, cap)
        panel.sheet.marker(panel.at(middle, value), replace(marker, size=marker.size * (rng.uniform(0.6, 1.7) if varies else 1)))
    return []


def ramp(stops: list[Colour], share: float) -> Colour:
    index = min(int(share * (len(stops) - 1)), len(stops) - 2)
    return mixed(stops[index], stops[index + 1], share * (len(stops) - 1) - index)


def cells(panel: Panel, rng: Random, stops: list[Colour], columns: int, rows: int) -> list[Sample]:
    gap = rng.choice([0, 0, 0.6])
    for across in range(columns):
        for row in range(rows):
            box = span(panel, (across + 0.5) / columns, 1 / columns, row / rows, (row + 1) / rows)
            panel.sheet.area(corners(grown(box, 0.3 - gap, 0.3 - gap)), ramp(stops, rng.random()))
    panel.sheet.label_area("cells", corners(panel.box))
    return []


def pie(panel: Panel, rng: Random) -> list[Sample]:
    (x, y), radius, hole = panel.at(0.5, 0.5), min(panel.lengths()) * rng.uniform(0.35, 0.5), rng.choice([0, 0, rng.uniform(0.4, 0.7)])
    fills = styles.fillings(rng, rng.randint(2, 7), 0.4)
    ends = np.r_[0, np.cumsum([rng.uniform(0.2, 1) for _ in fills])]
    ends = ends / ends[-1] * 2 * math.pi + rng.choice([-math.pi / 2, rng.random()])
    for filling, start, end in zip(fills, ends, ends[1:]):
        turns = np.linspace(start, end, 30)
        shape = [(x + reach * radius * math.cos(turn), y + reach * radius * math.sin(turn)) for reach, way in ((1, turns), (hole, turns[::-1])) for turn in way]
        panel.sheet.area(shape, filling.paint, label="sector")
        panel.sheet.line(shape, filling.edge or Pen(WHITE, 2 * (hole > 0)), closed=True)
        cos, sin = math.cos(turns[15]), math.sin(turns[15])
        panel.sheet.text(typeset(phrases.name(rng, 0), panel.style.face), panel.style.em, (x + 1.1 * radius * cos, y + 1.12 * radius * sin), "note", anchor=(float(cos < 0), 0.5))
        panel.sheet.text(typeset(f"{(end - start) * 15.9:.0f}%", panel.style.face), panel.style.em, (x + 0.72 * radius * cos, y + 0.72 * radius * sin), "note", BLACK if lightness(filling.colour) > 0.4 else WHITE)
    return [Sample(filling=filling) for filling in fills]
