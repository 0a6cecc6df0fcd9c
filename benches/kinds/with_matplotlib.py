"""Each kind of chart as matplotlib draws it."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from charts import Chart, Random, pick
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure


def framed(figure: Figure, random: Random, bottom: float = 0.13) -> Any:
    axes = figure.add_axes((0.2, bottom, 0.76, 0.95 - bottom))
    axes.spines[["top", "right"]].set_visible(random.random() < 0.5)
    if random.random() < 0.25:
        axes.grid(color="0.88")
        axes.set_axisbelow(True)
    return axes


def steps(chart: Chart, figure: Figure, random: Random) -> None:
    style, (length, whole), width = chart.style, chart.ranges, random.uniform(1, 2)
    axes = framed(figure, random, 0.33 if style["table"] else 0.13)
    for row, (arm, name, color) in enumerate(zip(chart.series, chart.names, chart.colors)):
        axes.step(arm["x"], arm["y"], where="post", color=color, label=name, lw=width, ls=["-", "--", "-."][row * style["dashed"]])
        if style["mark"]:
            axes.plot(arm["x"][arm["censored"]], arm["y"][arm["censored"]], style["mark"], color=color, ms=7)
        if style["band"]:
            axes.fill_between(arm["x"], arm["low"], arm["high"], step="post", color=color, alpha=0.2, lw=0)
        if style["table"]:
            axes.text(-0.25, -0.2, "No. at risk" * (row == 0), transform=axes.transAxes, weight="bold")
            axes.text(-0.25, -0.28 - 0.08 * row, name, transform=axes.transAxes, color=color)
            for tick, count in zip(style["ticks"], arm["at_risk"]):
                axes.text(tick, -0.28 - 0.08 * row, str(count), transform=axes.get_xaxis_transform(), ha="center")
    axes.set(xticks=style["ticks"], xlim=(pick(random, 0, -0.03) * length, 1.03 * length), ylim=(-0.03 * whole, 1.04 * whole))
    axes.set(xlabel="Time (months)", ylabel=style["title"])
    axes.legend(frameon=random.random() < 0.5)


def band(chart: Chart, figure: Figure, random: Random) -> None:
    axes = framed(figure, random)
    for it, name, color in zip(chart.series, chart.names, chart.colors):
        fill = "0.5" if chart.style["grey"] else color
        filled = axes.fill_between(it["x"], it["low"], it["high"], color=fill, alpha=chart.style["opacity"], lw=pick(random, 0, 1))
        (axes.plot(it["x"], it["y"], color=color)[0] if chart.style["line"] else filled).set_label(name)
    axes.set(xlim=(0, chart.ranges[0]), ylim=(0, chart.ranges[1]), xlabel="Distance (km)", ylabel="Response")
    axes.legend()


def area(chart: Chart, figure: Figure, random: Random) -> None:
    axes, layers = figure.add_axes((0.12, 0.13, 0.64, 0.8)), [it["high"] - it["low"] for it in chart.series]
    edge = chart.style["edge"] or "none"
    axes.stackplot(chart.series[0]["x"], *layers, labels=chart.names, colors=chart.colors, alpha=chart.style["opacity"], edgecolor=edge)
    axes.set(xlim=(0, chart.ranges[0]), ylim=(0, chart.ranges[1]), xlabel="Time (years)", ylabel="Output")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=random.random() < 0.5)


def cells(chart: Chart, figure: Figure, random: Random) -> None:
    figure.set_layout_engine("constrained")
    axes, style, z = figure.add_subplot(), chart.style, chart.series[0]["z"]
    norm, shades = (LogNorm if style["log"] else Normalize)(*style["limits"]), matplotlib.colormaps[style["map"]].resampled(style["levels"] or 256)
    mesh = axes.pcolormesh(z, norm=norm, cmap=shades, edgecolors="white" if style["gaps"] else "face", lw=style["gaps"])
    axes.invert_yaxis()
    axes.set_xticks(np.arange(z.shape[1]) + 0.5, chart.columns, rotation=pick(random, 90, 45) if z.shape[1] > 6 else 0)
    axes.set_yticks(np.arange(z.shape[0]) + 0.5, chart.names)
    bar: Any = figure.colorbar(mesh, label="Expression", location="bottom" if style["below"] else "right", shrink=pick(random, 1, 0.7))
    if random.random() < 0.5:
        axes.spines[:].set_visible(False)
        bar.outline.set_visible(False)
    for (row, column), value in np.ndenumerate(z) if style["printed"] else []:
        color = "black" if sum(shades(norm(value))[:3]) > 1.5 else "white"
        axes.text(column + 0.5, row + 0.5, f"{value:.1f}", ha="center", va="center", color=color)


def sectors(chart: Chart, figure: Figure, random: Random) -> None:
    axes, style = figure.add_axes((0.05, 0.08, 0.75, 0.84)), chart.style
    wedges = axes.pie(
        chart.series[0]["y"],
        explode=[0.08 * style["exploded"]] + [0] * (len(chart.names) - 1),
        labels=None if style["legend"] else chart.names,
        colors=chart.colors,
        autopct=pick(random, "%.1f%%", "%.0f%%") if style["printed"] else None,
        pctdistance=0.5 + style["hole"] / 2,
        startangle=style["start"],
        counterclock=random.random() < 0.5,
        wedgeprops={"width": 1 - style["hole"], "edgecolor": style["edge"] or "none"},
    )[0]
    if style["legend"]:
        axes.legend(wedges, chart.names, loc="center left", bbox_to_anchor=(1, 0.5))


def radar(chart: Chart, figure: Figure, random: Random) -> None:
    axes: Any = figure.add_axes((0.14, 0.12, 0.6, 0.76), polar=True)
    angles = np.linspace(0, 2 * np.pi, len(chart.columns) + 1)
    if random.random() < 0.6:
        axes.set(theta_offset=np.pi / 2, theta_direction=-1)
    for it, name, color in zip(chart.series, chart.names, chart.colors):
        axes.plot(angles, np.r_[it["y"], it["y"][0]], "o-" if chart.style["dots"] else "-", color=color, label=name, ms=5)
        axes.fill(angles[:-1], it["y"], color=color, alpha=0.2 * chart.style["filled"])
    axes.set_xticks(angles[:-1], chart.columns)
    axes.tick_params(axis="x", pad=12)
    axes.set(ylim=(0, chart.ranges[1]), yticks=chart.style["rings"])
    figure.legend(loc="upper right")


def draw(chart: Chart, path: Path, size: tuple[int, int], random: Random) -> None:
    with matplotlib.rc_context({"font.family": pick(random, "DejaVu Sans", "DejaVu Serif", "STIXGeneral"), "font.size": random.uniform(9, 11)}):
        figure = Figure((size[0] / 100, size[1] / 100), 100)
        {kind.__name__: kind for kind in (steps, band, area, cells, sectors, radar)}[chart.kind](chart, figure, random)
        figure.savefig(path)
