"""Draws tick labels as they reach the recogniser: many fonts, sizes, blurs and noises, cropped to the ink."""

from __future__ import annotations

import io
import string
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, ImageFont

# These agree with src/detect/read/network.rs. The first symbol is the gap between two glyphs, `?` is any
# other letter, and `$` any sign of a currency.
SYMBOLS = " 0123456789.,-+e×%kM$?⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
ROWS, MARGIN, SIDE = 20, 2, 4

RAISE = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
LOWER = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
SAME = {"E": "e", "K": "k", "x": "×", "·": "×", "°": "%", "€": "$", "£": "$"}
SIZES = [9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 20, 23, 28, 28, 36, 36]

PACKAGES = """fonts-adf-gillius fonts-b612 fonts-cantarell fonts-clear-sans fonts-cmu fonts-comic-neue
fonts-crosextra-caladea fonts-crosextra-carlito fonts-dejavu fonts-firacode fonts-freefont-ttf fonts-go fonts-inconsolata
fonts-lato fonts-league-spartan fonts-liberation fonts-linuxlibertine fonts-open-sans fonts-osifont fonts-oxygen
fonts-paratype fonts-quicksand fonts-roboto-unhinted fonts-routed-gothic fonts-sil-charis fonts-urw-base35 fonts-wine"""
# Those that figures use most, or their look-alikes, are drawn three times as often.
COMMON = """LiberationSans-Regular LiberationSans-Bold LiberationSerif-Regular NimbusSans-Regular NimbusRoman-Regular
DejaVuSans DejaVuSerif DejaVuSansMono Carlito-Regular cmunrm"""
OTHERS = """LiberationSerif-Bold LiberationSerif-Italic LiberationSans-Italic LiberationMono-Regular LiberationSansNarrow-Regular
NimbusSans-Bold NimbusSansNarrow-Bold NimbusRoman-Bold NimbusMonoPS-Regular NimbusMonoPS-Bold C059-Roman C059-Bold P052-Roman
URWBookman-Light URWGothic-Book URWGothic-Demi DejaVuSans-Bold DejaVuSans-ExtraLight DejaVuSansCondensed DejaVuSerif-Bold
Carlito-Bold Caladea-Regular cmunbx cmunss cmuntt cmunbmr cmunorm FreeSans FreeSerif FreeMono OpenSans-Regular OpenSans-Light
OpenSans-Semibold Roboto-Regular Roboto-Light RobotoCondensed-Regular Go-Regular Go-Mono B612-Regular ComicNeue-Bold
LeagueSpartan-Regular Inconsolata GilliusADF-Regular Cantarell-Regular osifont Oxygen-Sans OxygenMono-Regular ClearSans-Regular
Quicksand-Medium routed-gothic routed-gothic-wide routed-gothic-half-italic tahoma tahomabd"""
TRAINING = 3 * COMMON.split() + OTHERS.split()
HELD_OUT = ["Lato-Regular", "PTF55F", "PTS55F", "CharisSIL-Regular", "LinLibertine_R", "FiraCode-Regular"]

Levels = NDArray[np.uint8]


@dataclass
class Label:
    levels: Levels
    symbols: list[int]
    spans: list[tuple[float, float]]  # the columns of each symbol


@cache
def font_files() -> dict[str, Path]:
    return {path.stem: path for root in ("/usr/share/fonts", "/usr/share/wine") for path in Path(root).rglob("*.[ot]tf")}


@cache
def font(name: str, size: int) -> ImageFont.FreeTypeFont:
    if name not in font_files():
        raise SystemExit(f"The font {name} is missing. Install Debian's {' '.join(PACKAGES.split())}")
    return ImageFont.truetype(font_files()[name], size, layout_engine=ImageFont.Layout.BASIC)


@cache
def glyph(name: str, size: int, character: str, smooth: bool) -> tuple[Levels, int, int, float]:
    """Its ink, where that starts from the pen, and how far the pen moves."""
    face, mode = font(name, size), "L" if smooth else "1"
    left, top, right, bottom = (int(edge) for edge in face.getbbox(character, mode, anchor="ls"))
    image = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
    draw = ImageDraw.Draw(image)
    draw.fontmode = mode
    draw.text((-left, -top), character, 255, face, "ls")
    return np.asarray(image), left, top, face.getlength(character, mode)


@cache
def has(name: str, character: str) -> bool:
    ink = glyph(name, 20, character, True)[0]
    return bool(ink.any()) and not np.array_equal(ink, glyph(name, 20, "\uffff", True)[0])


def wording(rng: Random) -> str:
    def digits(*counts: int) -> str:
        return "".join(rng.choices("000012345567890123456789", k=rng.choice(counts)))

    def sign(share: float) -> str:
        return "-" * (rng.random() < share)

    def power() -> str:
        return "10" + (sign(0.5) + "".join(rng.choices(string.digits, k=rng.choice([1, 1, 1, 2])))).translate(RAISE)

    def mantissa() -> str:
        return rng.choice(["1", digits(1), f"{digits(1)}.{digits(1, 2)}"])

    forms = [
        (24, lambda: sign(0.25) + digits(1, 1, 2, 2, 2, 3, 3, 4, 5)),
        (24, lambda: f"{sign(0.25)}{rng.choice(['0', '0', digits(1), digits(1), digits(2), ''])}.{digits(1, 1, 2, 2, 3)}"),
        (7, lambda: f"{sign(0.2)}{digits(1, 1, 2)}{rng.choice(',,, ')}{digits(1, 2, 3, 3)}"),
        (17, power),
        (5, lambda: rng.choice(["", sign(0.2) + mantissa(), mantissa()]) + rng.choice(["×", "x", " × ", "x ", "·"]) + power()),
        (7, lambda: sign(0.1) + mantissa() + rng.choice("eeE") + rng.choice(["", "-", "-", "+"]) + digits(1, 1, 2)),
        (4, lambda: sign(0.1) + digits(1, 2, 2) + rng.choice(["%", "%", " %", "k", "K", "M", "°"])),
        (2, lambda: rng.choice("++$$€£") + mantissa() + digits(0, 1, 2)),
        (12, lambda: "".join(rng.choices(string.ascii_letters + "aeinrstm()/[]=:", k=rng.randint(1, 5)))),
    ]
    return str(rng.choices([form for _, form in forms], [weight for weight, _ in forms])[0]())


def typeset(text: str, name: str, size: int, rng: Random) -> tuple[Levels, list[int], list[tuple[float, float]]]:
    page = np.zeros((5 * size // 2, (len(text) + 3) * size * 3 // 2), np.uint8)
    small, rise = max(7, round(size * rng.uniform(0.55, 0.88))), round(size * rng.triangular(0.2, 0.75, 0.35))
    smooth, minus = size > 18 or rng.random() < 0.85, rng.choice("--−−–")
    tracking, loose = size * rng.choice([0, 0, 0, rng.uniform(-0.08, 0.05), rng.uniform(0, 0.2)]), size * rng.choice([0, 0, rng.uniform(0, 0.2)])
    pen, symbols, spans = size * 0.6, [], []
    for character in text:
        plain = character.translate(LOWER)
        shape = minus if plain == "-" and has(name, minus) else plain
        if not has(name, shape):
            pen += size * rng.uniform(0.15, 0.35)
            continue
        ink, left, top, advance = glyph(name, size if plain == character else small, shape, smooth)
        x, y = round(pen) + left, size * 7 // 4 + top - rise * (plain != character)
        place = page[y : y + ink.shape[0], x : x + ink.shape[1]]
        np.maximum(place, ink[: place.shape[0], : place.shape[1]], out=place)
        symbols.append(SYMBOLS.index(symbol if (symbol := SAME.get(character, character)) in SYMBOLS else "?"))
        spans.append((float(x), float(x + ink.shape[1])))
        pen += advance + tracking + loose * (plain in "-.,")
    return page[:, : round(pen + size * 0.6)], symbols, spans


def scribble(size: int, rng: Random) -> Levels:
    """What is no writing, and is gathered like a word all the same: markers, dashes and pieces of curves."""
    image = Image.new("L", (18 * size, 9 * size))
    draw, width, kind = ImageDraw.Draw(image), rng.randint(3, 8), rng.random()
    if kind < 0.5:
        radius, sides, turn = rng.uniform(0.4, 0.8) * size, rng.choice([3, 4, 4, 24, 24, 2]), rng.choice([0, 0, 45])
        fill, x = rng.choice([None, 255]), 3.0 * size
        for _ in range(rng.randint(1, 4)):
            y = size * (4.5 + rng.uniform(-0.7, 0.7))
            if sides > 2:
                draw.regular_polygon((x, y, radius), sides, turn * (sides == 4), fill, 255, width // 2 + 1)
            for angle in np.radians([turn, turn + 90] * (sides == 2)):
                step = radius * np.array([np.cos(angle), np.sin(angle)])
                draw.line([*((x, y) - step), *((x, y) + step)], 255, width)
            x += radius * rng.uniform(1, 3.5)
    for _ in range(rng.choice([1, 1, 2]) * (kind > 0.4)):
        pattern = rng.choice([[1], [1, 0, 0], [1, 1, 1, 1, 0, 0], [1] * 6 + [0, 0, 1, 0, 0]])
        x, y, heading, bend = 3.0 * size, 4.5 * size, rng.gauss(0, 0.6), rng.gauss(0, 0.06)
        for index in range(rng.randint(5, 9 * size // width)):
            start, heading = (x, y), heading + bend + rng.choice([-1.57, 1.57]) * (rng.random() < 0.03)
            x, y = x + width * np.cos(heading), y + width * np.sin(heading)
            draw.line([start, (x, y)], 255 * pattern[index % len(pattern)], width)
    return np.asarray(image.reduce(3))


def worn(image: Image.Image, size: float, rng: Random) -> Image.Image:
    """As printing, scanning and compression leave it."""
    if rng.random() < 0.35:
        image = image.filter(ImageFilter.GaussianBlur(rng.uniform(0.02, 0.06) * size))
    wear = rng.random()
    if wear < 0.35:
        noise = np.random.default_rng(rng.getrandbits(32)).standard_normal((image.height, image.width), np.float32)
        levels = np.asarray(image) + noise * rng.uniform(0, 12)
        if wear < 0.18 and size >= 11:
            levels = 255 * (levels > rng.uniform(0.22, 0.6) * levels.max())
        image = Image.fromarray(levels.clip(0, 255).astype(np.uint8))
    if rng.random() < 0.2:
        packed = io.BytesIO()
        image.save(packed, "JPEG", quality=rng.randint(25, 80))
        image = Image.open(packed)
    return image


def draw_label(fonts: list[str], rng: Random) -> Label | None:
    size = rng.choice(SIZES)
    page, symbols, spans = (scribble(size, rng), [], []) if rng.random() < 0.08 else typeset(wording(rng), rng.choice(fonts), size, rng)
    image, zoom = Image.fromarray(page), 1.0
    if len(symbols) == 1 and SYMBOLS[symbols[0]] in "234579?ek" and rng.random() < 0.25:
        # A letter of an axis title, or a turned label that is read the wrong way up.
        image = image.rotate(rng.choice([90, 270]), expand=True)
        symbols, spans = [SYMBOLS.index("?")], [(0.0, float(image.width))]
    elif rng.random() < 0.2:
        image = image.rotate(rng.uniform(-2, 2), Image.Resampling.BILINEAR)
    if size >= 28 and rng.random() < 0.7:
        share = rng.uniform(9, 20) / size
        smaller = image.resize((round(image.width * share), round(image.height * share)), Image.Resampling.BOX)
        image, zoom = smaller, smaller.width / image.width
    image = worn(image, size * zoom, rng)
    levels = np.asarray(image)
    inked = levels > max(rng.uniform(0.2, 0.45) * levels.max(), 45)
    rows, columns = np.flatnonzero(inked.any(1)), np.flatnonzero(inked.any(0))
    if len(rows) < 5:
        return None
    top, bottom = rows[0] + rng.gauss(0, 0.02) * len(rows), rows[-1] + 1 + rng.gauss(0, 0.02) * len(rows)
    down = (bottom - top) / (ROWS - 2 * MARGIN)
    across = down * rng.uniform(0.85, 1.18)
    left, width = columns[0] - (SIDE + rng.uniform(-1, 1)) * across, round((columns[-1] + 1 - columns[0]) / across) + 2 * SIDE
    box = (left, top - MARGIN * down, left + width * across, bottom + MARGIN * down)
    if min(box) < 0 or box[2] > image.width or box[3] > image.height:
        return None
    strip = np.asarray(image.resize((width, ROWS), Image.Resampling.BILINEAR, box), np.float32)
    shares = (strip / max(strip.max(), 1)) ** rng.uniform(0.75, 1.3)
    return Label((255 * shares).astype(np.uint8), symbols, [((a * zoom - left) / across, (b * zoom - left) / across) for a, b in spans])


def draw_labels(fonts: list[str], count: int, seed: int) -> list[Label]:
    rng, labels = Random(seed), list[Label]()
    while len(labels) < count:
        labels.extend(filter(None, [draw_label(fonts, rng)]))
    return labels
