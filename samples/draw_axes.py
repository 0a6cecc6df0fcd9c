#!/usr/bin/env python3
"""Draw the samples with polar, date and user-defined axes, write their true data, and make their projects with unplot.

Usage: draw_axes.py [PATH-TO-UNPLOT]
"""

from __future__ import annotations

import subprocess
import sys
from datetime import date, timedelta

import numpy as np
from draw import HEIGHT, HERE, WIDTH, Array, new_axes
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure


def place(ax: Axes, x: float, y: float) -> str:
    across, up = ax.transData.transform((x, y))
    return f"{across:.1f},{HEIGHT - up:.1f}"


def finish(name: str, ax: Axes, drawn: Array, truth: Array, flags: list[str]) -> list[str]:
    """Save the figure and its true data. Gives the arguments that trace the curve, which is `drawn` in the figure's units."""
    FigureCanvasAgg(ax.get_figure(root=True)).print_png(HERE / f"{name}.png", metadata={"Software": None})
    np.savetxt(HERE / f"{name}-true.csv", truth, "%.8g", ",", header="x,y", comments="")
    marks = ["--start", place(ax, *drawn[0]), "--end", place(ax, *drawn[-1]), "--color-at", place(ax, *drawn[len(drawn) // 3])]
    return ["trace", f"{name}.png", "--no-library", "--save", f"{name}.ron", *flags, *marks]


def corners(ax: Axes, values: list[str]) -> list[str]:
    (x0, x1), (y0, y1) = ax.get_xlim(), ax.get_ylim()
    places = [("x", x0, y0), ("x", x1, y0), ("y", x0, y0), ("y", x0, y1)]
    return [f"--{axis}-ref={place(ax, x, y)}={value}" for (axis, x, y), value in zip(places, values, strict=True)]


def polar() -> list[str]:
    """A compass rose: zero is at the top, and the angle runs clockwise."""
    figure = Figure(figsize=(WIDTH / 100, HEIGHT / 100), dpi=100)
    ax = figure.add_axes((0.1, 0.08, 0.8, 0.84), projection="polar")
    ax.set(theta_zero_location="N", theta_direction=-1, ylim=(0, 4), yticks=[1, 2, 3, 4])
    degrees = np.linspace(10, 350, 681)
    angle = np.radians(degrees)
    radius = 2.3 + 0.9 * np.cos(2 * angle - 0.6) + 0.35 * np.sin(3 * angle)
    ax.plot(angle, radius, color="#1f77b4", lw=2)
    FigureCanvasAgg(figure).draw()
    references = [f"--ref={place(ax, np.radians(turn), 4)}=4,{turn}" for turn in (0, 90, 225)]
    return finish("polar", ax, np.c_[angle, radius], np.c_[radius, degrees], ["--axes", "polar-deg", *references])


def daylight() -> list[str]:
    """The true X is the number of days since 1 January 2023."""
    ax = new_axes(xlim=(0, 364), ylim=(6, 18), xlabel="2023", ylabel="Daylight (h)")
    ticks = [0, 90, 181, 273, 364]
    days = [date(2023, 1, 1) + timedelta(tick) for tick in ticks]
    ax.set_xticks(ticks, [f"{day.day} {day:%b}" for day in days])
    x = np.arange(5.0, 360.0)
    declination = np.radians(-23.44) * np.cos(2 * np.pi * (x + 10) / 365)
    y = np.degrees(np.arccos(-np.tan(np.radians(52)) * np.tan(declination))) / 7.5
    ax.plot(x, y, color="#e07000", lw=2)
    flags = ["--x-translator", "date", "--points", "output=7 * day", *corners(ax, ["1 Jan 2023", "31 Dec 2023", "6", "18"])]
    return finish("daylight", ax, np.c_[x, y], np.c_[x, y], flags)


def mel() -> list[str]:
    """X is spaced by the mel scale of pitch, which mel-axes.ron defines."""
    ax = new_axes(ylim=(-40, 0), xlabel="Frequency (Hz)", ylabel="Level (dB)")
    ax.set_xscale("function", functions=(lambda hertz: np.log1p(hertz / 700), lambda pitch: 700 * np.expm1(pitch)))
    ax.set(xlim=(0, 8000), xticks=[0, 500, 1000, 2000, 4000, 8000])
    x = 700 * np.expm1(np.linspace(0.08, 2.45, 600))
    y = -36 + np.sum([rise / (1 + ((x - at) / width) ** 2) for at, rise, width in [(650, 28, 220), (1900, 20, 400), (4200, 13, 900)]], axis=0)
    ax.plot(x, y, color="#6a3d9a", lw=2)
    flags = ["--library", "mel-axes.ron", "--axes", "mel", *corners(ax, ["0", "8000", "-40", "0"])]
    return finish("mel", ax, np.c_[x, y], np.c_[x, y], flags)


def main() -> None:
    unplot = (HERE.cwd() / sys.argv[1]) if len(sys.argv) > 1 else None
    for draw in (polar, daylight, mel):
        words = draw()
        print("unplot", *words)
        if unplot:
            subprocess.run([unplot, *words], cwd=HERE, stdout=subprocess.DEVNULL, check=True)


if __name__ == "__main__":
    main()
