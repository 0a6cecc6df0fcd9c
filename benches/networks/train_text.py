#!/usr/bin/env python3
"""Trains the recogniser, which reads one line of text, on phrases that it draws."""

from __future__ import annotations

import math
import string
from collections.abc import Iterator
from pathlib import Path
from random import Random

import cairo
import numpy as np
import phrases
import torch
from learning import convolution, export, train
from lettering import any_face, printed, typeset
from numpy.typing import NDArray
from PIL import Image
from torch import Tensor, nn
from torch.nn import functional
from wear import worn

# These agree with src/detect/text/recogniser.rs. The network's first output is "no symbol here".
SYMBOLS = " " + string.digits + string.ascii_letters + phrases.SIGNS + "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺₀₁₂₃₄₅₆₇₈₉" + phrases.GREEK + phrases.ACCENTED
ROWS, MARGIN, SIDE, SQUEEZE = 24, 3, 5, 0.9
COLUMNS_A_BATCH, WIDEST = 2600, 330

Strip = tuple[NDArray[np.float32], list[int]]


def clutter(context: cairo.Context, width: float, height: float, em: float, rng: Random) -> None:
    """Ticks, lines and other words near a box that is centred on the origin."""
    context.set_line_width(rng.uniform(0.6, 0.1 * em + 0.6))
    kind, side, gap = rng.random(), rng.choice([-1, 1]), rng.uniform(0.08, 0.35) * em
    if kind < 0.4:
        context.move_to(side * (width / 2 + gap + 1), 0)
        context.rel_line_to(*rng.choice([(side * em, 0), (0, em), (0, -em)]))
    elif kind < 0.6:
        context.move_to(-width, side * (height / 2 + gap))
        context.rel_line_to(2 * width, 0)
    elif kind < 0.7:
        context.set_source_rgba(0, 0, 0, rng.uniform(0.1, 0.45))
        context.move_to(-width, rng.uniform(-0.5, 0.5) * height)
        context.rel_line_to(2 * width, 0)
    else:
        other = typeset(phrases.words(rng, 2), any_face(rng))
        _, top, _, bottom = other.box(em)
        context.translate(-width / 2 - em, side * (height / 2 + gap / 2) - (top if side > 0 else bottom))
        other.trace(context, em)
        context.fill()
    context.stroke()


def draw_strip(rng: Random) -> Strip | None:
    phrase, em = phrases.any_phrase(rng), math.exp(rng.triangular(math.log(7.5), math.log(34), math.log(13)))
    setting = typeset(phrase, any_face(rng), rng.uniform(-0.05, 0.12) if rng.random() < 0.12 else 0)
    left, top, right, bottom = setting.box(em)
    width, height = right - left, max(bottom - top, 0.5 * em)
    turn = math.radians(rng.choice([45, 45, 30, 60, -45]) if rng.random() < 0.07 and len(phrase) < 14 else 0)
    cos, sin = math.cos(turn), math.sin(turn)
    size = [math.ceil(width * abs(a) + height * abs(b) + 2 * em) for a, b in ((cos, sin), (sin, cos))]
    surface = cairo.ImageSurface(cairo.FORMAT_A8, *size)
    context, middle = cairo.Context(surface), (size[0] / 2 + rng.random(), size[1] / 2 + rng.random())
    if em > 12 and rng.random() < 0.06:
        context.set_antialias(cairo.ANTIALIAS_NONE)
    context.translate(*middle)
    context.rotate(turn)
    context.save()
    context.translate(-(left + right) / 2, -(top + bottom) / 2)
    setting.trace(context, em)
    if rng.random() < 0.15:
        context.set_line_width(rng.uniform(0.01, 0.035) * em)
        context.stroke_preserve()
    context.fill()
    context.restore()
    if rng.random() < 0.25:
        clutter(context, width, height, em, rng)
    surface.flush()
    ink = np.ndarray((size[1], surface.get_stride()), np.uint8, surface.get_data())[:, : size[0]]
    paper, dark = rng.choice([255, 255, 255, rng.uniform(170, 255)]), rng.choice([0, 0, 30, rng.uniform(0, 130)])
    image = worn(Image.fromarray((paper - ink * np.float32((paper - dark) / 255)).astype(np.uint8)), em, rng)

    # The box that the scene's network gives is a little off.
    down = height * math.exp(rng.gauss(0.02, 0.09)) / (ROWS - 2 * MARGIN)
    across, tilt = down / SQUEEZE, turn + rng.gauss(0, 0.05) * min(height / max(width, 1), 0.5)
    before, after = (SIDE + rng.uniform(-2.5, 3) for _ in range(2))
    columns = round(width / across + before + after)
    if columns > WIDEST:
        return None
    cos, sin, start, above = math.cos(tilt), math.sin(tilt), -width / 2 - before * across, (rng.gauss(0, 0.9) - ROWS / 2) * down
    matrix = (across * cos, -down * sin, middle[0] + start * cos - above * sin, across * sin, down * cos, middle[1] + start * sin + above * cos)
    levels = np.asarray(image.transform((columns, ROWS), Image.Transform.AFFINE, matrix, Image.Resampling.BILINEAR, fillcolor=int(paper)), np.float32)
    light = np.partition(levels.ravel(), levels.size * 3 // 4)[levels.size * 3 // 4]
    return ((light - levels) / max(light - levels.min(), 1)).clip(-0.3, 1), [SYMBOLS.index(sign) + 1 for sign in printed(phrase).strip() if sign in SYMBOLS]


class Recogniser(nn.Module):
    """Gives the odds of each symbol at every second column."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.ModuleList([convolution(1, 24, 5, 2), convolution(24, 48, 3, (2, 1)), convolution(48, 64), convolution(64, 80, 3, (2, 1))])
        self.gather = nn.Conv2d(80, 160, (3, 1))
        self.context = nn.ModuleList([convolution(160, 160, (1, 3), gain=0.5, dilation=reach) for reach in (1, 2, 4, 7)])
        self.head = convolution(160, len(SYMBOLS) + 1, 1, gain=0.2)

    def forward(self, strips: Tensor) -> Tensor:
        for layer in self.shapes:
            strips = layer(strips).relu_()
        strips = self.gather(strips)
        for layer in self.context:
            strips = strips + layer(strips.relu())
        return self.head(strips.relu())


def batches(rng: Random) -> Iterator[list[Strip]]:
    """Of strips of like width, so that little is padding."""
    while True:
        strips = sorted(filter(None, (draw_strip(rng) for _ in range(640))), key=lambda strip: strip[0].shape[1])
        groups: list[list[Strip]] = [[]]
        for strip in strips:
            if (len(groups[-1]) + 1) * strip[0].shape[1] > COLUMNS_A_BATCH / 2:
                groups.append([])
            groups[-1].append(strip)
        rng.shuffle(groups)
        yield from groups


def lessons(network: nn.Module, rng: Random) -> Iterator[dict[str, float]]:
    source = batches(rng)
    while True:
        losses, right, count = 0.0, 0, 0
        for group in (next(source), next(source)):
            width = -(-group[-1][0].shape[1] // 16) * 16
            strips = torch.from_numpy(np.stack([np.pad(levels, ((0, 0), (0, width - levels.shape[1]))) for levels, _ in group]))[:, None]
            odds = network(strips)[:, :, 0].permute(2, 0, 1).log_softmax(2)
            lengths, wanted = [len(symbols) for _, symbols in group], torch.tensor([symbol for _, symbols in group for symbol in symbols])
            loss = functional.ctc_loss(odds, wanted, [len(odds)] * len(group), lengths, reduction="sum", zero_infinity=True) / 200  # type: ignore[arg-type]
            loss.backward()
            for best, (_, symbols) in zip(odds.argmax(2).T.tolist(), group):
                right += [now for last, now in zip([0, *best], best) if now not in (0, last)] == symbols
            losses, count = losses + loss.item(), count + len(group)
        yield {"loss": losses, "exact": right / count}


def save(network: nn.Module, path: Path) -> None:
    export(network, torch.zeros(1, 1, ROWS, 64), {0: "strips", 3: "columns"}, ["odds"], path)
    path.with_name("symbols.txt").write_text(SYMBOLS)


if __name__ == "__main__":
    train("text", Recogniser, lessons, save, 8000, 0.008, "src/detect/text/recogniser.onnx")
