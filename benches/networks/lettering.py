"""Sets phrases in open fonts, with raised and lowered parts."""

from __future__ import annotations

import re
import subprocess
from dataclasses import dataclass
from functools import cache
from random import Random

import cairo

PACKAGES = """fonts-cmu fonts-comic-neue fonts-crosextra-caladea fonts-crosextra-carlito fonts-dejavu fonts-firacode fonts-freefont-ttf
fonts-lato fonts-liberation fonts-linuxlibertine fonts-noto-core fonts-open-sans fonts-paratype fonts-roboto-unhinted fonts-stix
fonts-texgyre fonts-urw-base35"""
# The first have the metrics of Arial, Helvetica, Times, Calibri, Verdana and Computer Modern.
FAMILIES = {
    "Liberation Sans": 20, "Nimbus Sans": 10, "Liberation Serif": 10, "Nimbus Roman": 6, "Carlito": 12, "DejaVu Sans": 8, "CMU Serif": 3,
    "CMU Sans Serif": 1, "Caladea": 2, "P052": 3, "Open Sans": 3, "Noto Sans": 1, "Noto Serif": 1, "Roboto": 1, "PT Sans": 2, "PT Serif": 1,
    "Lato": 1, "Liberation Sans Narrow": 2, "DejaVu Sans Condensed": 2, "DejaVu Serif": 1, "DejaVu Sans Mono": 1, "Liberation Mono": 1,
    "Nimbus Mono PS": 1, "C059": 1, "URW Bookman": 0.5, "URW Gothic": 1, "Linux Libertine O": 1, "Linux Biolinum O": 0.5, "Comic Neue": 0.5,
    "FreeSans": 2, "STIXGeneral": 1,
}  # fmt: skip
FALLBACKS = ("Liberation Serif", "DejaVu Sans")
SHIFTED = re.compile(r"([\^_])\{([^}]*)\}")
RAISED, LOWERED = str.maketrans("0123456789-+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"), str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Face:
    family: str
    bold: bool
    italic: bool
    stretch: float
    minus: str
    small: float  # the size of raised and lowered parts
    rise: float


def any_face(rng: Random) -> Face:
    family = rng.choices(list(FAMILIES), list(FAMILIES.values()))[0]
    stretch = rng.uniform(0.75, 1.25) if rng.random() < 0.2 else 1.0
    return Face(family, rng.random() < 0.3, rng.random() < 0.06, stretch, rng.choice("---−−–"), rng.uniform(0.58, 0.82), rng.uniform(0.3, 0.6))


def printed(phrase: str) -> str:
    """The phrase in Unicode."""
    return SHIFTED.sub(lambda match: match[2].translate(RAISED if match[1] == "^" else LOWERED), phrase)


@cache
def font(family: str, bold: bool, italic: bool) -> tuple[cairo.FontFace, set[str]]:
    """With the characters that it has."""
    pattern = f"{family}{':bold' * bold}{':italic' * italic}"
    found, ranges = subprocess.run(["fc-match", "-f", "%{family}|%{charset}", pattern], capture_output=True, text=True, check=True).stdout.split("|")
    if family not in found:
        raise SystemExit(f"The font {family} is missing. Install Debian's {' '.join(PACKAGES.split())}")
    ends = [[int(end, 16) for end in span.split("-")] for span in ranges.split()]
    slant, weight = cairo.FontSlant.ITALIC if italic else cairo.FontSlant.NORMAL, cairo.FontWeight.BOLD if bold else cairo.FontWeight.NORMAL
    return cairo.ToyFontFace(family, slant, weight), {chr(code) for span in ends for code in range(span[0], min(span[-1], 0x2400) + 1)}


@cache
def scratch() -> cairo.Context:
    context, options = cairo.Context(cairo.ImageSurface(cairo.FORMAT_A8, 1, 1)), cairo.FontOptions()
    options.set_hint_style(cairo.HintStyle.NONE)
    options.set_hint_metrics(cairo.HintMetrics.OFF)
    context.set_font_options(options)
    return context


EM = 100.0


@dataclass
class Setting:
    """The outline of a phrase at `EM` to the em, from the start of its baseline."""

    outline: cairo.Path
    ink: Box
    stretch: float

    def box(self, size: float) -> Box:
        left, top, right, bottom = (edge * size / EM for edge in self.ink)
        return left * self.stretch, top, right * self.stretch, bottom

    def trace(self, context: cairo.Context, size: float) -> None:
        context.save()
        context.scale(self.stretch * size / EM, size / EM)
        context.new_path()
        context.append_path(self.outline)
        context.restore()


def typeset(phrase: str, face: Face, tracking: float = 0.0) -> Setting:
    context, pen = scratch(), 0.0
    context.new_path()
    parts = SHIFTED.split(phrase.replace("-", face.minus))
    for shift, text in zip(["", *(mark for sign in parts[1::3] for mark in (sign, ""))], [part for at, part in enumerate(parts) if at % 3 != 1]):
        own = font(face.family, face.bold, face.italic)
        for run in [text] if own[1].issuperset(text) and not tracking else list(text):
            choices = (font(family, face.bold, face.italic) for family in (face.family, *FALLBACKS))
            context.set_font_face(next((shapes for shapes, known in choices if known.issuperset(run)), own[0]))
            context.set_font_size(round(EM * face.small / 4) * 4 if shift else EM)
            context.move_to(pen, {"": 0.0, "^": -face.rise, "_": 0.5 * face.rise}[shift] * EM)
            context.text_path(run)
            pen = context.get_current_point()[0] + tracking * EM
    return Setting(context.copy_path(), context.path_extents(), face.stretch)
