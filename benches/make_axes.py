#!/usr/bin/env python3
"""Draw charts with uncommon axes, as cases for cases.py: breaks, changes of scale, second axes, polar axes and perspective.

Usage: make_axes.py FOLDER [--per-family N] [--seed N]
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.random import Generator
from numpy.typing import NDArray
from PIL import Image, ImageFilter

Array = NDArray[np.float64]
Json = dict[str, Any]

FONTS = ["DejaVu Sans", "DejaVu Serif", "STIXGeneral"]
COLOURS = ["#1f77b4", "#d62728", "#2ca02c", "#9467bd"]
ALONG = np.linspace(0.04, 0.96, 300)
# How far a value may be off, as a share of its axis.
SLACK = 0.006


def wave(rng: Generator, low: float, high: float) -> Array:
    return low + (high - low) * (0.5 + 0.3 * (ALONG - 0.5) + 0.3 * np.sin(rng.uniform(4, 8) * ALONG + rng.uniform(0, 6)))


def listed(key: str, xs: Any, ys: Any, within: tuple[Any, Any]) -> Json:
    return {"within": dict(zip("xy", within)), key: [{"x": float(f"{x:.6g}"), "y": float(f"{y:.6g}")} for x, y in zip(xs, ys)]}


def curve(ax: Any, xs: Array, ys: Array, colour: str) -> Json:
    ax.plot(xs, ys, color=colour, lw=1.6)
    return listed("through", xs[10:-10:25], ys[10:-10:25], (SLACK * np.ptp(ax.get_xlim()), SLACK * np.ptp(ax.get_ylim())))


def broken_x(figure: Figure, rng: Generator) -> list[Json]:
    """Markers on a broken X axis, with two labels beyond the break."""
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 1], gridspec_kw={"wspace": rng.uniform(0.04, 0.1)})
    far = int(rng.choice([48, 72, 120]))
    left.set(xlim=(0, 13.5), xticks=range(0, 13, 3), ylim=(0, 8), xlabel="Time (h)", ylabel="Level")
    right.set(xlim=(far - 10, far + 34), xticks=[far, far + 24])
    xs, ys = [1, 3, 6, 9, 12, far, far + 24], rng.uniform(1, 7, 7)
    for ax, inner, edge in ((left, "right", 1), (right, "left", 0)):
        ax.spines[[inner, "top", "right"]].set_visible(False)
        ax.plot(xs, ys, "o", color=COLOURS[0])
        ax.plot([edge], [0], marker=[(-0.5, -1), (0.5, 1)], ms=10, color="k", mew=1, transform=ax.transAxes, clip_on=False)
    right.tick_params(left=False)
    return [listed("points", xs, ys, (0.5, 8 * SLACK))]


def zero_and_log(figure: Figure, rng: Generator) -> list[Json]:
    """A control at zero beside a logarithmic scale of doses."""
    ax = figure.add_subplot(xlim=(-2.6, 2.4), ylim=(0, 100), xlabel="Dose (nM)", ylabel="Response (%)")
    ax.set_xticks([-2.2, -1, 0, 1, 2], ["0", "0.1", "1", "10", "100"])
    places, ys = np.array([-2.2, -1, -0.5, 0, 0.5, 1, 1.5, 2]), np.sort(rng.uniform(8, 92, 8))
    ax.plot(places, ys, "s", color=COLOURS[1])
    ax.plot([-1.7, -1.55], [0, 0], color="w", lw=3, clip_on=False, zorder=5, solid_capstyle="butt")
    return [listed("points", [0, *10 ** places[1:]], ys, ("4%", 100 * SLACK))]


def second_x(figure: Figure, rng: Generator) -> list[Json]:
    """A second X axis along the top, in the colour of its curve."""
    ax = figure.add_subplot(xlim=(0, 10), ylim=(0, 50), xlabel="Time (s)", ylabel="Depth (m)")
    top = ax.twiny()
    top.set_xlim(200, 500)
    top.set_xlabel("Distance (km)", color=COLOURS[1])
    top.tick_params(colors=COLOURS[1])
    return [curve(ax, 10 * ALONG, wave(rng, 2, 22), "k"), curve(top, 200 + 300 * ALONG, wave(rng, 27, 48), COLOURS[1])]


def arrows(figure: Figure, rng: Generator) -> list[Json]:
    """Two black Y axes, and an arrow from each curve to its own."""
    ax = figure.add_subplot(xlim=(0, 10), ylim=(0, 5), xlabel="Time (s)", ylabel="Voltage (V)")
    right = ax.twinx()
    right.set(ylim=(0, 200), ylabel="Current (mA)")
    falling, rising = 0.45 - 0.4 * ALONG ** rng.uniform(0.7, 1.3), 0.45 + 0.5 * ALONG ** rng.uniform(0.8, 1.5)
    style = {"arrowstyle": str(rng.choice(["->", "-|>"])), "color": "k", "lw": 1.2}
    for shares, index, way in ((falling, 130, -1), (rising, 160, 1)):
        start = np.array([ALONG[index] + 0.03 * way, shares[index]])
        ax.annotate("", tuple(start + [0.14 * way, 0]), tuple(start), xycoords="axes fraction", arrowprops=style)
    return [curve(ax, 10 * ALONG, 5 * falling, COLOURS[0]), curve(right, 10 * ALONG, 200 * rising, COLOURS[2])]


def compass(figure: Figure, rng: Generator) -> list[Json]:
    """Markers on polar axes whose angle runs clockwise from the top, with a radius in dB."""
    ax: Any = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    ax.set(ylim=(-40, 0), yticks=[-30, -20, -10, 0], xticks=np.radians(range(0, 360, int(rng.choice([30, 45])))))
    angles, radii = np.arange(50, 350, 35) + rng.uniform(0, 10, 9), rng.uniform(-24, -4, 9)
    ax.plot(np.radians(angles), radii, "o", color=COLOURS[1])
    return [listed("points", radii, angles, (0.4, 1.2))]


def photograph(figure: Figure, rng: Generator) -> list[Json]:
    """A page in perspective and in uneven light."""
    ax = figure.add_subplot(xlim=(0, 60), ylim=(0, 1.2), xlabel="Time (min)", ylabel="Absorbance")
    figure.subplots_adjust(0.18, 0.2, 0.88, 0.86)
    return [curve(ax, 60 * ALONG, wave(rng, 0.1, 1.1), str(rng.choice(COLOURS)))]


def photographed(image: Image.Image, rng: Generator) -> Image.Image:
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * image.size
    seen = corners + rng.uniform(-0.05, 0.05, (4, 2)) * image.size
    rows = [row for (x, y), (u, v) in zip(seen, corners)
            for row in ([x, y, 1, 0, 0, 0, -u * x, -u * y], [0, 0, 0, x, y, 1, -v * x, -v * y])]  # fmt: skip
    terms = np.linalg.solve(rows, corners.ravel()).tolist()
    image = image.transform(image.size, Image.Transform.PERSPECTIVE, terms, Image.Resampling.BICUBIC, fillcolor="white")
    sides = rng.permutation([0.97, 0.8])
    light = np.linspace(sides[0], sides[1], image.width)[None, :, None] * [1, 0.98, 0.93]
    return Image.fromarray((np.asarray(image.filter(ImageFilter.GaussianBlur(0.5))) * light).astype(np.uint8))


FAMILIES: list[Callable[[Figure, Generator], list[Json]]] = [broken_x, zero_and_log, second_x, arrows, compass, photograph]


def make(family: Callable[[Figure, Generator], list[Json]], rng: Generator, folder: Path) -> None:
    with matplotlib.rc_context({"font.family": str(rng.choice(FONTS)), "font.size": rng.uniform(10, 12)}):
        figure = Figure((rng.uniform(6.2, 7.5), rng.uniform(4.8, 5.4)), dpi=100)
        series, canvas = family(figure, rng), FigureCanvasAgg(figure)
        canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    name = "figure.jpg" if family is photograph else "figure.png"
    folder.mkdir(parents=True, exist_ok=True)
    (photographed(image, rng) if family is photograph else image).save(folder / name, quality=88, optimize=True)
    case = {"about": family.__doc__, "run": ["auto", name], "within": series[0]["within"], "series": series}
    (folder / "case.json").write_text(json.dumps(case) + "\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--per-family", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    for number, family in enumerate(FAMILIES):
        for index in range(args.per_family):
            name = f"{family.__name__.replace('_', '-')}-{index}"
            make(family, np.random.default_rng([args.seed, number, index]), args.folder / name)


if __name__ == "__main__":
    main()
