"""The data and the style of seeded charts, whichever program draws them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator

PALETTES = (
    ("#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2"),
    ("#f8766d", "#00bfc4", "#7cae00", "#c77cff", "#cd9600", "#00a9ff", "#ff61cc"),
    ("#00468b", "#ed0000", "#42b540", "#0099b4", "#925e9f", "#fdaf91", "#ad002a"),
    ("#4472c4", "#ed7d31", "#a5a5a5", "#ffc000", "#5b9bd5", "#70ad47", "#264478"),
    ("#1b9e77", "#d95f02", "#7570b3", "#e7298a", "#66a61e", "#e6ab02", "#a6761d"),
)
GROUPS = ("Placebo", "Control", "Treated", "High dose", "Low dose", "Surgery", "Standard care", "Wild type", "Mutant", "Women", "Men")
THINGS = ("Coal", "Wind", "Solar", "Nuclear", "Hydro", "Biomass", "Transport", "Industry", "Housing", "Farming", "Other", "Services")
TRAITS = ("Speed", "Cost", "Safety", "Comfort", "Range", "Power", "Design", "Weight", "Noise", "Grip", "Space", "Value")
ORGANS = ("Liver", "Kidney", "Heart", "Lung", "Spleen", "Brain", "Skin", "Muscle", "Bone", "Colon", "Blood", "Thymus")


@dataclass
class Chart:
    """`series` holds arrays by name for each series, and `style` what is special about the drawing."""

    kind: str
    names: list[str]
    colors: list[str]
    series: list[dict[str, Array]]
    style: dict[str, Any]
    # The lengths of the axes, or of the colour bar, in their values.
    ranges: tuple[float, float] = (1, 1)
    columns: list[str] = field(default_factory=list)


def pick(random: Random, *choices: Any) -> Any:
    return choices[random.integers(len(choices))]


def some(random: Random, words: tuple[str, ...], count: int) -> list[str]:
    return [str(word) for word in random.permutation(words)[:count]]


def colors(random: Random, count: int) -> list[str]:
    return list(pick(random, *PALETTES)[:count])


def wave(random: Random, x: Array) -> Array:
    """Smooth, and from -1 to 1 at most."""
    turns = 2 * np.pi * (x - x[0]) / np.ptp(x)
    return np.asarray(sum(size * np.sin(turns * rate * random.uniform(0.6, 1.2) + random.uniform(0, 7)) for size, rate in ((0.7, 0.7), (0.3, 2))))


def steps(random: Random) -> Chart:
    count, length, whole = pick(random, 1, 2, 2, 2, 3), pick(random, 24, 36, 60, 120), pick(random, 1, 100)
    ticks, rises, arms = np.linspace(0, length, pick(random, 5, 7)), random.random() < 0.2, []
    for scale in random.permutation([0.45, 0.9, 1.8])[:count]:
        patients = int(random.integers(15, 120))
        event = scale * length * random.weibull(random.uniform(0.8, 1.8), patients)
        censoring = np.minimum(length * random.uniform(0.5, 1, patients), random.exponential(5 * length, patients))
        order = np.argsort(np.minimum(event, censoring))
        times, events = np.minimum(event, censoring)[order], (event < censoring)[order]
        at_risk = np.arange(patients, 0, -1)
        level = np.cumprod(1 - events / at_risk)
        error = 1.96 * level * np.sqrt(np.cumsum(events / (at_risk * np.maximum(at_risk - 1, 1))))
        y, low, high = (np.r_[1, np.clip(it, 0, 1)] for it in (level, level - error, level + error))
        y, low, high = (whole * (1 - it if rises else it) for it in (y, low, high))
        table = np.array([(times >= tick).sum() for tick in ticks])
        arms.append({"x": np.r_[0, times], "y": y, "low": low, "high": high, "censored": np.r_[False, ~events], "at_risk": table})
    is_black = count < 3 and random.random() < 0.2
    style = {
        "ticks": ticks,
        "title": ("Cumulative incidence" if rises else "Overall survival") + (" (%)" if whole == 100 else ""),
        "rises": rises,
        "dashed": is_black or random.random() < 0.15,
        "mark": pick(random, "+", "|", "|", ""),
        "band": not is_black and random.random() < 0.25,
        "table": random.random() < 0.6,
    }
    return Chart("steps", some(random, GROUPS, count), ["#000000"] * count if is_black else colors(random, count), arms, style, (length, whole))


def band(random: Random) -> Chart:
    count, width, height = pick(random, 1, 2, 2, 3), pick(random, 10, 50, 200), pick(random, 1, 8, 100)
    x, apart, bands = np.linspace(0.03 * width, 0.97 * width, 80), pick(random, 0.13, 0.2, 0.25), []
    for index in range(count):
        y = 0.5 + apart * (index - (count - 1) / 2) + 0.1 * wave(random, x)
        below, above = (random.uniform(0.05, 0.09) * (1 + 0.5 * wave(random, x)) for _ in range(2))
        bands.append({"x": x, "y": height * y, "low": height * (y - below), "high": height * (y + above)})
    style = {"opacity": random.uniform(0.18, 0.4), "line": count > 1 or random.random() < 0.6, "grey": random.random() < 0.15}
    return Chart("band", some(random, GROUPS, count), colors(random, count), bands, style, (width, height))


def area(random: Random) -> Chart:
    count, width, height = pick(random, 1, 2, 3, 4, 5), pick(random, 10, 50, 200), pick(random, 1, 8, 100)
    x = np.linspace(0, width, pick(random, 9, 21, 80))
    tops = np.cumsum([random.uniform(0.5, 1.5) * (1 + 0.6 * wave(random, x)) for _ in range(count)], axis=0)
    tops *= 0.92 * height / tops.max()
    layers = [{"x": x, "low": low, "high": high} for low, high in zip([0 * x, *tops], tops)]
    style = {"opacity": pick(random, 1, 1, 0.8, 0.6), "edge": pick(random, "", "", "white", "black")}
    return Chart("area", some(random, THINGS, count), colors(random, count), layers, style, (width, height))


def cells(random: Random) -> Chart:
    rows, columns, is_log = int(random.integers(3, 11)), int(random.integers(3, 11)), random.random() < 0.2
    low, high = (1, 1000) if is_log else pick(random, (0, 1), (-1, 1), (0, 80), (-4, 4))
    levels = 0 if is_log else pick(random, 0, 0, 0, 8)
    shares = random.random((rows, columns))
    shares = (np.floor(shares * levels) + 0.5) / levels if levels else shares
    style = {
        "limits": (low, high),
        "log": is_log,
        "levels": levels,
        "map": pick(random, "viridis", "magma", "RdBu", "Blues", "YlOrRd", "Spectral"),
        "gaps": random.random() < 0.4,
        "printed": not is_log and columns < 8 and random.random() < 0.3,
        "below": random.random() < 0.2,
    }
    z = low * (high / low) ** shares if is_log else low + (high - low) * shares
    return Chart("cells", some(random, ORGANS, rows), [], [{"z": z}], style, columns=some(random, TRAITS, columns))


def sectors(random: Random) -> Chart:
    count = int(random.integers(2, 8))
    shares = random.uniform(1, 6, count)
    style = {
        "hole": pick(random, 0, 0, 0.45, 0.65),
        "legend": random.random() < 0.4,
        "printed": random.random() < 0.5,
        "edge": pick(random, "", "white", "black"),
        "start": pick(random, 90, 90, 0, 140),
        "exploded": random.random() < 0.15,
    }
    return Chart("sectors", some(random, THINGS, count), colors(random, count), [{"y": 100 * shares / shares.sum()}], style)


def radar(random: Random) -> Chart:
    count, spokes, (most, rings) = pick(random, 1, 2, 2, 3), int(random.integers(5, 9)), pick(random, (5, 5), (100, 5), (1, 4), (8, 4))
    polygons = [{"y": most * random.uniform(0.25, 0.95, spokes)} for _ in range(count)]
    style = {"rings": np.linspace(0, most, rings + 1)[1:], "filled": random.random() < 0.5, "dots": random.random() < 0.4}
    return Chart("radar", some(random, GROUPS, count), colors(random, count), polygons, style, (1, most), some(random, TRAITS, spokes))


KINDS = {maker.__name__: maker for maker in (steps, band, area, cells, sectors, radar)}
