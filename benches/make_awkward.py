#!/usr/bin/env python3
"""Draw charts that are harder than those of make_corpus.py, for score.py.

Usage: make_awkward.py OUT [--seed N] [--per-family N] [--family NAME]...
Sizes vary, marks are up to 3 px off, every other chart has no colour mark, and some are saved badly.
"""

from __future__ import annotations

import argparse
import json
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import make_corpus
import numpy as np
from make_corpus import UNIT, Array, Chart, crossing_waves, wave
from numpy.random import Generator
from PIL import Image, ImageFilter


def bell(centre: float, width: float, u: Array = UNIT) -> Array:
    return np.asarray(np.exp(-(((u - centre) / width) ** 2)))


def histogram(c: Chart) -> None:
    edges = np.linspace(0.05, 0.95, int(c.rng.integers(15, 50)))
    heights = 0.1 + 0.65 * bell(0.5, 0.2, edges[1:]) + c.rng.uniform(0, 0.12, len(edges) - 1)
    c.line(np.repeat(edges, 2)[1:-1], np.repeat(heights, 2), c.colour(), c.rng.uniform(1.3, 3))


def closed(c: Chart) -> None:
    t = np.linspace(0, 2 * np.pi, 900) + c.rng.uniform(0, 6)
    u = 0.5 + 0.4 * np.cos(t)
    v = 0.5 + 0.35 * np.tanh(c.rng.uniform(1.5, 3) * np.cos(t) + c.rng.uniform(0.5, 1) * np.sin(t))
    c.line(u, v, c.colour(), c.rng.uniform(1.5, 3))


def dots(c: Chart) -> None:
    c.ax.grid(True)
    for v, style in zip(crossing_waves(c.rng, 2), [(0, (0.1, c.rng.uniform(2, 4))), (0, (6, c.rng.uniform(2, 5)))]):
        c.line(UNIT, v, c.colour(), c.rng.uniform(2, 3.5), ls=style, dash_capstyle="round")


def lettered(c: Chart) -> None:
    v = wave(c.rng)
    c.line(UNIT, v, c.colour(), c.rng.uniform(1.5, 3))
    for index in c.rng.integers(60, 440, 2):
        c.ax.text(UNIT[index], v[index], "T = 48 K", transform=c.ax.transAxes, ha="center", va="center")
    index = int(c.rng.integers(60, 440))
    c.ax.annotate("onset", (UNIT[index], v[index]), (UNIT[index] + 0.08, v[index] + 0.15), "axes fraction",
                  arrowprops={"arrowstyle": "->"})  # fmt: skip


def filled(c: Chart) -> None:
    v, colour = wave(c.rng), c.colour()
    top, floor = c.to_data(UNIT, v), c.to_data(UNIT, 0 * v)
    c.ax.fill_between(top[:, 0], top[:, 1], floor[:, 1], color=colour if c.rng.random() < 0.6 else "gold", lw=0,
                      alpha=c.rng.uniform(0.2, 0.6))  # fmt: skip
    c.line(UNIT, v, colour, c.rng.uniform(1.5, 3))


def on_axis(c: Chart) -> None:
    v = sum(c.rng.uniform(0.3, 0.85) * bell(centre, c.rng.uniform(0.03, 0.06)) for centre in (0.3, 0.68))
    c.line(UNIT, np.asarray(v), c.colour(), c.rng.uniform(1.2, 2.5), clip_on=False, zorder=3)


def spikes(c: Chart) -> None:
    c.ax.grid(True)
    u = np.linspace(0.04, 0.96, 3000)
    centres = np.linspace(0.12, 0.88, 6) + c.rng.uniform(-0.04, 0.04, 6)
    v = sum(c.rng.uniform(0.15, 0.8) * bell(centre, c.rng.uniform(0.0008, 0.006), u) for centre in centres)
    c.line(u, 0.1 + np.asarray(v), c.colour(), c.rng.uniform(1.1, 2))


def whiskers(c: Chart) -> None:
    u, v, colour = UNIT[::40], 0.15 + 0.7 * wave(c.rng)[::40], c.colour()
    middle, top = c.to_data(u, v), c.to_data(u, v + c.rng.uniform(0.03, 0.1, len(u)))
    x, y = middle.T
    c.ax.errorbar(x, y, top[:, 1] - y, fmt="none", color=colour, lw=1, capsize=c.rng.choice([0, 3]))
    c.line(u, v, colour, 1.8, marker=str(c.rng.choice(list("os^v"))), ms=c.rng.uniform(5, 9),
           mfc=str(c.rng.choice([colour, "w", "none"])))  # fmt: skip


def edge_to_edge(c: Chart) -> None:
    for v in crossing_waves(c.rng, 2):
        c.line(np.linspace(0, 1, len(v)), v, c.colour(), c.rng.uniform(1.2, 2.5))


def ringing(c: Chart) -> None:
    u = np.linspace(0.04, 0.96, 3000)
    c.ax.axhline(c.to_data(u[:1], np.array([0.5]))[0, 1], color="k", lw=0.8)
    v = 0.5 + 0.42 * np.exp(-c.rng.uniform(1, 2.5) * u) * np.cos(c.rng.uniform(40, 130) * u)
    c.line(u, v, c.colour(), c.rng.uniform(1.3, 2.5))


def greys(c: Chart) -> None:
    for v, colour in zip(crossing_waves(c.rng, 3), ["0.7", "0.4", "k"]):
        c.line(UNIT, v, colour, c.rng.uniform(1.8, 3))


def record_bars(c: Chart, u: Array, v: Array, error: Array | None = None) -> None:
    c.kind = "bar"
    truth: dict[str, Any] = {"name": f"run {len(c.drawn) + 1}", "data": c.to_data(u, v), "width": 1.0}
    if error is not None:
        truth |= {"tops": c.to_data(u, v + error), "bottoms": c.to_data(u, v - error)}
        c.ax.errorbar(u, v, error, fmt="none", capsize=c.rng.choice([0, 4]), color="k", lw=1, transform=c.ax.transAxes)
    c.drawn.append((None, truth))


def draw_bars(c: Chart, u: Array, v: Array, width: float, base: Array | float = 0, **style: Any) -> None:
    c.ax.bar(u, v - base, width, base, transform=c.ax.transAxes, snap=False, **style)


def sideways(c: Chart) -> None:
    for index, colour in enumerate(c.colours(2)):
        u, v = c.rng.uniform(0.1, 0.9, 5), np.linspace(0.1, 0.82, 5) + 0.07 * index
        c.ax.barh(v, u, 0.07, transform=c.ax.transAxes, snap=False, color=colour, edgecolor=c.rng.choice(["k", "none"]))
        record_bars(c, u, v)


def stacked(c: Chart) -> None:
    u, v, edge = np.linspace(0.12, 0.88, 6), np.zeros(6), c.rng.choice(["k", "w", "none"])
    for colour in c.colours(3):
        base, v = v, v + c.rng.uniform(0.05, 0.3, 6)
        draw_bars(c, u, v, 0.1, base, color=colour, edgecolor=edge)
        record_bars(c, u, v)


def negative(c: Chart) -> None:
    u, v = np.linspace(0.1, 0.9, 7), 0.5 + c.rng.uniform(0.1, 0.35, 7) * c.rng.permutation([1, 1, 1, 1, -1, -1, -1])
    draw_bars(c, u, v, 0.08, 0.5, color=c.colours(1)[0])
    c.ax.plot([0, 1], [0.5, 0.5], color="k", lw=0.8, transform=c.ax.transAxes)
    record_bars(c, u, v, c.rng.uniform(0.03, 0.07, 7))


def hatched(c: Chart) -> None:
    for index, hatch in enumerate(c.rng.choice(["///", "\\\\\\", "xx", "..", ""], 3, replace=False)):
        u, v = np.linspace(0.1, 0.78, 4) + 0.06 * index, c.rng.uniform(0.15, 0.85, 4)
        draw_bars(c, u, v, 0.06, color="w", edgecolor="k", hatch=hatch)
        record_bars(c, u, v)


def tilted_bars(c: Chart) -> None:
    u, v = np.linspace(0.12, 0.88, 6), c.rng.uniform(0.2, 0.8, 6)
    draw_bars(c, u, v, 0.09, color="0.45", edgecolor="k")
    record_bars(c, u, v)


def tilted_errors(c: Chart) -> None:
    c.colour = lambda: "k"  # type: ignore[method-assign]
    make_corpus.error_bars(c)


FAMILIES: dict[str, Callable[[Chart], None]] = {
    draw.__name__: draw
    for draw in (histogram, closed, dots, lettered, filled, on_axis, spikes, whiskers, edge_to_edge, ringing, greys,
                 sideways, stacked, negative, hatched, tilted_bars, tilted_errors)
}  # fmt: skip


def roughen(folder: Path, index: int, rng: Generator) -> None:
    """Moves the marks as a hurried person would place them, and wears the picture."""
    case = json.loads((folder / "case.json").read_text())
    case["family"] = folder.name.rpartition("-")[0]
    for series in case["series"] if case["kind"] == "line" else []:
        for key, at in (("start", series["pixels"][0]), ("end", series["pixels"][-1])):
            series[key] = (at + rng.uniform(-2.1, 2.1, 2)).round(1).tolist()
        if index % 2:
            del series["color_at"]
    image = Image.open(folder / case["image"])
    if index % 3 == 2 and not case["family"].startswith("tilted"):
        image.filter(ImageFilter.GaussianBlur(0.5)).save(folder / "image.jpg", quality=70)
        (folder / case["image"]).unlink()
        case["image"] = "image.jpg"
    (folder / "case.json").write_text(json.dumps(case, separators=(",", ":")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--per-family", type=int, default=6)
    parser.add_argument("--family", action="append", choices=FAMILIES)
    args = parser.parse_args()
    make_corpus.FAMILIES.update(FAMILIES)
    for family in args.family or FAMILIES:
        for index in range(args.per_family):
            rng = np.random.default_rng([args.seed, zlib.crc32(family.encode()), index])
            folder = args.out / f"{family}-{index}"
            make_corpus.FAMILIES["scan"] = FAMILIES[family]
            make_corpus.make_case("scan" if family.startswith("tilted") else family, rng, folder, float(rng.choice([1, 1, 1.5, 2.5])))
            roughen(folder, index, rng)


if __name__ == "__main__":
    main()
