#!/usr/bin/env python3
"""Draw the sample figures, write their true data, and make their projects with unplot.

Usage: draw.py [PATH-TO-UNPLOT]
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

Array = NDArray[np.float64]

HERE = Path(__file__).parent
WIDTH, HEIGHT = 800, 560


def new_axes(**settings: object) -> Axes:
    """A frame whose corners are the centres of the pixels 100,480 and 760,40."""
    figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
    FigureCanvasAgg(figure)
    ax = figure.add_axes((100.5 / WIDTH, 79.5 / HEIGHT, 660 / WIDTH, 440 / HEIGHT))
    ax.set(**settings)
    ax.tick_params(which="both", labelsize=13)
    for label in (ax.xaxis.label, ax.yaxis.label):
        label.set_fontsize(13)
    for spine in ax.spines.values():
        spine.set_snap(False)
    for axis in (ax.xaxis, ax.yaxis):
        for tick in axis.get_major_ticks() + axis.get_minor_ticks():
            for line in (tick.tick1line, tick.gridline):
                line.set_snap(False)
            # Matplotlib draws a tick to the right of and below its place.
            tick.tick1line.set_transform(tick.tick1line.get_transform() + Affine2D().translate(-0.5, 0.5))
    return ax


def finish(name: str, ax: Axes, axes: str, x: Array, y: Array, unplot: str | None) -> None:
    """Save the figure, the true data of its first curve, and a project that traces that curve."""

    def place(value_x: float, value_y: float) -> str:
        across, up = ax.transData.transform((value_x, value_y))
        return f"{across:.1f},{HEIGHT - up:.1f}"

    FigureCanvasAgg(ax.get_figure(root=True)).print_png(HERE / f"{name}.png", metadata={"Software": None})
    np.savetxt(HERE / f"{name}-true.csv", np.c_[x, y], "%.8g", ",", header="x,y", comments="")
    (x0, x1), (y0, y1), middle = ax.get_xlim(), ax.get_ylim(), len(x) // 3
    words = ["trace", f"{name}.png", "--axes", axes, "--save", f"{name}.ron"]
    words += ["--x-ref", f"{place(x0, y0)}={x0:g}", "--x-ref", f"{place(x1, y0)}={x1:g}"]
    words += ["--y-ref", f"{place(x0, y0)}={y0:g}", "--y-ref", f"{place(x0, y1)}={y1:g}"]
    words += ["--start", place(x[0], y[0]), "--end", place(x[-1], y[-1]), "--color-at", place(x[middle], y[middle])]
    print("unplot", *words)
    if unplot:
        subprocess.run([unplot, *words], cwd=HERE, stdout=subprocess.DEVNULL, check=True)


def example(unplot: str | None) -> None:
    ax = new_axes(xlim=(0, 10), ylim=(0, 100), xlabel="Time (s)", ylabel="Level (%)")
    x = np.linspace(0.5, 9.5, 451)
    y = 60 - 52 * np.exp(-0.33 * x) * np.cos(1.45 * (x - 0.5))
    ax.plot(x, y, color="#d62728", lw=2, label="fast loop")
    ax.plot(x, 5 + 68 * (1 - np.exp(-0.22 * x)), color="#1f77b4", lw=2, label="slow loop")
    ax.legend(loc="lower right", frameon=False, fontsize=13)
    finish("example", ax, "linear", x, y, unplot)


def filter_gain(unplot: str | None) -> None:
    ax = new_axes(xscale="log", yscale="log", xlim=(10, 1e5), ylim=(1e-3, 10), xlabel="Frequency (Hz)", ylabel="Gain")
    x = np.geomspace(15, 2.5e4, 801)
    y, damped = (1 / np.hypot(1 - (x / 1000) ** 2, x / 1000 / quality) for quality in (5, 0.3))
    ax.grid(which="both", color="0.75", lw=0.5)
    ax.plot(x, y, color="k", lw=1.8)
    ax.plot(x / 3 + 10, damped / 2, color="k", lw=1.4, ls="--")
    finish("filter", ax, "loglog", x, y, unplot)


def spectrum(unplot: str | None) -> None:
    ax = new_axes(xlim=(400, 700), ylim=(0, 1), xlabel="Wavelength (nm)", ylabel="Intensity")
    x = np.linspace(410, 690, 1401)
    peaks = [(436, 0.55, 1.5), (487, 0.25, 6), (546, 0.85, 1.2), (578, 0.3, 2), (612, 0.7, 2.5)]
    y = 0.06 + np.sum([height / (1 + ((x - middle) / width) ** 2) for middle, height, width in peaks], axis=0)
    ax.plot(x, y, color="#2a7f3f", lw=1.2)
    finish("spectrum", ax, "linear", x, y, unplot)


def main() -> None:
    unplot = str(Path(sys.argv[1]).resolve()) if len(sys.argv) > 1 else None
    for draw in (example, filter_gain, spectrum):
        draw(unplot)


if __name__ == "__main__":
    main()
