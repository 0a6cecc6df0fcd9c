"""Each kind of chart as a script for R: ggplot2, or R's own graphics where people use those."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from charts import Chart, Random, pick
from matplotlib.colors import to_hex


def vector(values: Any) -> str:
    words = (repr(it) if isinstance(it, str) else str(it).upper() if isinstance(it, bool) else f"{it:.6g}" for it in np.ravel(values).tolist())
    return f"c({', '.join(words)})"


def frame(chart: Chart, *keys: str) -> str:
    """All series in one data frame, with their names in `name`."""
    names = np.repeat(chart.names, [len(it[keys[0]]) for it in chart.series])
    columns = [f"{key} = {vector(np.concatenate([it[key] for it in chart.series]))}" for key in keys]
    return f"d <- data.frame(name = factor({vector(names)}, {vector(chart.names)}), {', '.join(columns)})\n"


def printed(chart: Chart, random: Random, *layers: str) -> str:
    theme = f"theme_{pick(random, 'grey', 'bw', 'classic', 'minimal')}(13)"
    scales = [f"scale_{it}_manual(values = {vector(chart.colors)})" for it in ("colour", "fill") if chart.colors]
    return f"print({' + '.join([layers[0], theme, *scales, *filter(None, layers[1:])])})"


def steps(chart: Chart, random: Random) -> str:
    style, (length, whole) = chart.style, chart.ranges
    data, dashes = frame(chart, "x", "y", "low", "high", "censored"), [1, 2, 4] if style["dashed"] else [1, 1, 1]
    shape = {"+": "3", "|": "'|'", "": "NA"}[style["mark"]]
    if not style["table"] and not style["band"]:
        return data + printed(
            chart,
            random,
            "ggplot(d, aes(x, y, colour = name)) + geom_step(aes(linetype = name), linewidth = 0.7)",
            f"scale_linetype_manual(values = {vector(dashes)})",
            f"geom_point(data = d[d$censored, ], shape = {shape}, size = {3 if shape != '3' else 1.8}, show.legend = FALSE, na.rm = TRUE)",
            f"ylim(0, {whole}) + labs(x = 'Time (months)', y = '{style['title']}', colour = NULL, linetype = NULL)",
        )
    lines = [
        f"par(mar = c({5 + (1.5 + len(chart.names)) * style['table']}, 8, 1, 1), las = 1, bty = '{pick(random, 'o', 'l')}')",
        f"plot(NA, xlim = c(0, {length}), ylim = c(0, {whole}), xaxt = 'n', xlab = 'Time (months)', ylab = '{style['title']}')",
        f"axis(1, {vector(style['ticks'])})",
    ]
    for row, (arm, name, color) in enumerate(zip(chart.series, chart.names, chart.colors)):
        lines += [f"a <- d[d$name == '{name}', ]; x <- rep(a$x, each = 2)[-1]; twice <- function(y) head(rep(y, each = 2), -1)"]
        lines += [f"polygon(c(x, rev(x)), c(twice(a$low), rev(twice(a$high))), col = '{color}33', border = NA)"] * style["band"]
        lines += [f"lines(a$x, a$y, type = 's', col = '{color}', lty = {dashes[row]}, lwd = 2)"]
        lines += [f"points(a$x[a$censored], a$y[a$censored], pch = {shape}, col = '{color}', cex = 0.8)"]
        if style["table"]:
            lines += [f"mtext('Number at risk', 1, 4, at = {-0.24 * length}, adj = 0)"] * (row == 0)
            lines += [f"mtext('{name}', 1, {5 + row}, at = {-0.24 * length}, adj = 0)"]
            lines += [f"mtext({vector(arm['at_risk'])}, 1, {5 + row}, at = {vector(style['ticks'])})"]
    corner = "topleft" if style["rises"] else "bottomleft"
    return data + "\n".join(
        [*lines, f"legend('{corner}', {vector(chart.names)}, col = {vector(chart.colors)}, lty = {vector(dashes)}, lwd = 2, bty = 'n')"]
    )


def band(chart: Chart, random: Random) -> str:
    fill = "group = name), fill = 'grey50'" if chart.style["grey"] and chart.style["line"] else "fill = name)"
    return frame(chart, "x", "y", "low", "high") + printed(
        chart,
        random,
        f"ggplot(d, aes(x, y)) + geom_ribbon(aes(ymin = low, ymax = high, {fill}, alpha = {chart.style['opacity']})",
        "geom_line(aes(colour = name), linewidth = 0.8)" * chart.style["line"],
        f"ylim(0, {chart.ranges[1]}) + labs(x = 'Distance (km)', y = 'Response', colour = NULL, fill = NULL)",
    )


def area(chart: Chart, random: Random) -> str:
    edge = repr(chart.style["edge"]) if chart.style["edge"] else "NA"
    layers = f"geom_area(position = position_stack(reverse = TRUE), alpha = {chart.style['opacity']}, colour = {edge})"
    return frame(chart, "x", "low", "high") + printed(
        chart, random, "ggplot(d, aes(x, high - low, fill = name))", layers, "labs(x = 'Time (years)', y = 'Output', fill = NULL)"
    )


def cells(chart: Chart, random: Random) -> str:
    style, z = chart.style, chart.series[0]["z"]
    shades = vector([to_hex(tuple(it)) for it in matplotlib.colormaps[style["map"]](np.linspace(0, 1, 9))])
    scale = f"colours = {shades}, limits = {vector(style['limits'])}, trans = '{'log10' if style['log'] else 'identity'}'"
    breaks = vector(np.linspace(style["limits"][0], style["limits"][1], style["levels"] + 1)[1:-1])
    size = "barwidth = 16" if style["below"] else f"barheight = {10 if style['levels'] else pick(random, 6, 12)}"
    data = f"d <- expand.grid(x = {vector(chart.columns)}, y = {vector(chart.names[::-1])}); d$z <- {vector(z[::-1])}\n"
    return data + printed(
        chart,
        random,
        "ggplot(d, aes(x, y, fill = z))",
        "geom_tile(colour = 'white', linewidth = 0.6)" if style["gaps"] else "geom_tile()",
        f"scale_fill_stepsn({scale}, breaks = {breaks}, guide = guide_coloursteps({size}))"
        if style["levels"]
        else f"scale_fill_gradientn({scale}, guide = guide_colourbar({size}))",
        "geom_text(aes(label = sprintf('%.1f', z)))" * style["printed"],
        "theme(legend.position = 'bottom')" * style["below"],
        "theme(axis.text.x = element_text(angle = 45, hjust = 1))" * (z.shape[1] > 6),
        "labs(x = NULL, y = NULL, fill = 'Level')",
    )


def sectors(chart: Chart, random: Random) -> str:
    style, shares = chart.style, chart.series[0]["y"]
    edge = repr(style["edge"]) if style["edge"] else "NA"
    if not style["legend"]:
        labels = [f"{name} {share:.0f}%" if style["printed"] else name for name, share in zip(chart.names, shares)]
        return f"par(mar = rep(1, 4)); pie({vector(shares)}, {vector(labels)}, col = {vector(chart.colors)}, border = {edge}, init.angle = {style['start']})"
    return f"d <- data.frame(name = factor({vector(chart.names)}, {vector(chart.names)}), y = {vector(shares)})\n" + printed(
        chart,
        random,
        f"ggplot(d, aes(1, y, fill = name)) + geom_col(width = 1, colour = {edge}) + coord_polar('y')",
        f"xlim({0.5 - style['hole'] / (1 - style['hole'])}, 1.5)",
        "geom_text(aes(label = sprintf('%.1f%%', y)), position = position_stack(0.5))" * style["printed"],
        "theme_void(13) + labs(fill = NULL)",
    )


def radar(chart: Chart, random: Random) -> str:
    """With straight rings, as spreadsheets draw them."""
    rings, count, dashes = chart.style["rings"], len(chart.columns), pick(random, 1, 1, 3)
    lines = [
        "par(mar = rep(0, 4)); plot(NA, xlim = c(-1.4, 1.9), ylim = c(-1.25, 1.25), asp = 1, axes = FALSE)",
        f"x <- sin(2 * pi * (1:{count} - 1) / {count}); y <- cos(2 * pi * (1:{count} - 1) / {count})",
        f"for (r in {vector(rings / rings[-1])}) polygon(r * x, r * y, border = 'grey70', lty = {dashes})",
        f"segments(0, 0, x, y, col = 'grey70', lty = {dashes}); text(1.24 * x, 1.12 * y, {vector(chart.columns)})",
    ]
    for it, color in zip(chart.series, chart.colors):
        fill = f"'{color}33'" if chart.style["filled"] else "NA"
        lines += [f"r <- {vector(it['y'] / rings[-1])}; polygon(r * x, r * y, border = '{color}', col = {fill}, lwd = 2)"]
        lines += [f"points(r * x, r * y, pch = 16, col = '{color}')"] * chart.style["dots"]
    lines += [f"text(0, {vector(rings / rings[-1])}, {vector(rings)}, pos = 2, cex = 0.9)"]
    return "\n".join([*lines, f"legend('topright', {vector(chart.names)}, col = {vector(chart.colors)}, lwd = 2, bty = 'n')"])


def script(chart: Chart, path: Path, size: tuple[int, int], random: Random) -> str:
    inches = f"{str(path)!r}, {size[0] / 96}, {size[1] / 96}"
    device = f"pdf({inches})" if path.suffix == ".pdf" else f"png({inches}, 'in', res = 96, type = 'cairo')"
    body = {kind.__name__: kind for kind in (steps, band, area, cells, sectors, radar)}[chart.kind](chart, random)
    return f"{device}\n{body}\ninvisible(dev.off())\n"
