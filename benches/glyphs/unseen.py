#!/usr/bin/env python3
"""Draw the charts of make_corpus.py in fonts that the recogniser was not trained on.

It takes the same arguments. With --styles first, it also varies how the axes are drawn and labelled.
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from labels import HELD_OUT, font_files
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from numpy.random import Generator

sys.path.insert(0, str(Path(__file__).parents[1]))
import make_corpus

plain_axes = make_corpus.new_axes


def relabel(axis: Any, rng: Generator) -> None:
    low, high = axis.get_view_interval()
    formats = [lambda v, _: f"{v:g}".replace(".", ","), lambda v, _: f"{v:g}%", lambda v, _: f"{v:.3e}"]
    if high >= 2000:
        formats.append(lambda v, _: f"{v:,.0f}")
    choice = rng.random()
    if axis.get_scale() == "log":
        if choice < 0.6:
            axis.set_major_formatter(lambda v, _: f"{v:g}" if choice < 0.3 else f"{v:.0E}")
    elif choice < 0.35:
        axis.set_major_formatter(formats[rng.integers(len(formats))])
        axis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5]))
    elif choice < 0.5:
        shared = ticker.ScalarFormatter(useMathText=bool(rng.random() < 0.7))
        shared.set_powerlimits((0, 0))
        axis.set_major_formatter(shared)
    elif choice < 0.57 and high - low <= 10:
        axis.set_view_interval(low + 52000, high + 52000, ignore=True)


def styled_axes(family: str, rng: Generator, scale: float) -> tuple[Axes, str]:
    ax, axes = plain_axes(family, rng, scale)
    if family == "polar":
        return ax, axes
    ax.set_position((0.2, 0.22, 0.7, 0.68))
    for axis in (ax.xaxis, ax.yaxis):
        relabel(axis, rng)
    look, turn = rng.random(), rng.random()
    if look < 0.3 and family not in ("dark", "grid"):  # shading and a white grid, or a grid alone
        ax.set_facecolor("#ebebeb" if look < 0.18 else "w")
        ax.grid(True, color="w" if look < 0.18 else "#d0d0d0", lw=1)
        ax.spines[:].set_visible(False)
        ax.tick_params(which="both", length=3 * (look < 0.09), direction="out", labelcolor="#555555")
    elif look < 0.4:
        ax.spines[["left", "bottom"]].set_position(("outward", 8))
    elif look < 0.55:
        ax.minorticks_on()
        ax.tick_params(which="both", top=True, right=True, direction="in")
    if turn < 0.15:
        ax.tick_params("y", labelrotation=90)
    elif turn < 0.35:
        degrees = float(rng.choice([30, 45, 45, 90]))
        ax.tick_params("x", labelrotation=degrees)
        if degrees < 90 and rng.random() < 0.5:
            for label in ax.get_xticklabels():
                label.set(ha="right", rotation_mode="anchor")
    return ax, axes


def main() -> None:
    entries = [font_manager.FontEntry(fname=str(font_files()[name]), name=f"unseen {name}") for name in HELD_OUT]
    font_manager.fontManager.ttflist.extend(entries)
    make_corpus.FONTS = [entry.name for entry in entries]
    if sys.argv[1:2] == ["--styles"]:
        del sys.argv[1]
        make_corpus.new_axes = styled_axes
    make_corpus.main()


if __name__ == "__main__":
    main()
