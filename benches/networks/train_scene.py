#!/usr/bin/env python3
"""Trains the network that tells what each patch of a figure is, on figures that it draws."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import programs
import torch
from figures import draw_figure
from learning import ROOT, convolution, export, train
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from sheet import AREAS, FINE, ROLES, Point, Sheet, Word
from torch import Tensor, nn
from torch.nn import functional
from wear import image_of, worn

# The side and the number of the crops of a batch. Large ones teach what only far ink tells, as that a white area is a bar.
BATCHES, COARSE = [(224, 4), (224, 4), (320, 2)], 4
# Rare labels weigh more, or they would be learnt last.
WEIGHTS = {"text": 6, "marker": 44, "curve": 15, "axis": 4, "tick": 22, "grid": 1.5, "whisker": 10, "cap": 30, "bar": 5, "edge": 9, "box": 6, "median": 22,
           "sample": 10, "band": 1.5, "sector": 0.7, "cells": 0.7}  # fmt: skip
# After the areas: the height and direction of text, the size of a marker, and the roles.
HEIGHT, TURN, SIZE, ROLE = len(AREAS), len(AREAS) + 1, len(AREAS) + 3, len(AREAS) + 4
USUAL_SIZE = 10.0
# The share of the figures that real plotting programs rendered.
RENDERED = 0.1

Floats = NDArray[np.float32]
Crop = tuple[Floats, Floats, Floats, Floats]


@cache
def rendered() -> list[Path]:
    paths = sorted((ROOT / "target/networks/programs").glob("*.json"))
    if not paths:
        raise SystemExit("Run `programs.py target/networks/programs` first.")
    return paths


def word_corners(word: Word, width: float, height: float) -> list[Point]:
    cos, sin = math.cos(word.turn), math.sin(word.turn)
    sides = [(-width, -height), (width, -height), (width, height), (-width, height)]
    return [(word.middle[0] + (a * cos - b * sin) / 2, word.middle[1] + (a * sin + b * cos) / 2) for a, b in sides]


def splat(layer: Floats, at: Point, spread: float) -> None:
    left, top = (max(0, math.floor(side - 3 * spread)) for side in at)
    window = layer[top : max(0, math.ceil(at[1] + 3 * spread)), left : max(0, math.ceil(at[0] + 3 * spread))]
    down, across = (np.exp(-0.5 * ((np.arange(count) + start + 0.5 - middle) / spread) ** 2) for count, start, middle in zip(window.shape, (top, left), at[::-1]))
    np.maximum(window, np.outer(down, across), out=window)


def crop(sheet: Sheet, image: Image.Image, size: int, rng: Random) -> Crop:
    """The picture, the fine labels, the coarse ones, and where those count."""
    places = rng.choice([[word.middle for word in sheet.words if word.role == "legend"], [at for at, _ in sheet.markers], [at for at, _ in sheet.markers], sheet.blocks, sheet.blocks, [word.middle for word in sheet.words], []])
    middle = rng.choice(places) if places else (rng.uniform(0, sheet.width), rng.uniform(0, sheet.height))
    left, top = (round(min(max(at + rng.uniform(-0.9, -0.1) * size, 0), side - size)) for at, side in zip(middle, image.size))
    window, side = (slice(top, top + size), slice(left, left + size)), size // COARSE

    def local(at: Point) -> Point:
        x, y = sheet.matrix.transform_point(*at)
        return x - left, y - top

    fine, coarse = np.zeros((len(FINE), size, size), np.float32), np.zeros((ROLE + len(ROLES), side, side), np.float32)
    counts = np.zeros_like(coarse)
    counts[: len(AREAS)] = 1
    for name in sheet.layers:
        levels = sheet.levels(name)[window] / np.float32(255)
        if name in FINE:
            fine[FINE.index(name)] = levels
        else:
            coarse[AREAS.index(name)] = levels.reshape(side, COARSE, side, COARSE).mean((1, 3))
    for name, spots in sheet.spots.items():
        for at in spots:
            splat(fine[FINE.index(name)], local(at), 1.5)
    for at, marker in sheet.markers:
        x, y = local(at)
        splat(fine[FINE.index("marker")], (x, y), min(max(marker.size / 6, 1.25), 3.2))
        if 0 <= x < size and 0 <= y < size:
            cell = (SIZE, int(y / COARSE), int(x / COARSE))
            coarse[cell], counts[cell] = math.log(marker.size / USUAL_SIZE), 3
    owners = Image.new("I", (side, side))
    for number, word in enumerate(sheet.words, 1):
        core = word_corners(word, max(word.width - 0.5 * word.height, 0), 0.3 * word.height)
        ImageDraw.Draw(owners).polygon([(x / COARSE, y / COARSE) for x, y in map(local, core)], number)
    facts = [[0.0] * (4 + len(ROLES))] + [
        [math.log(word.height / USUAL_SIZE), math.cos(2 * word.turn), math.sin(2 * word.turn), 0, *(word.role == role for role in ROLES)] for word in sheet.words
    ]
    owner = np.asarray(owners)
    of_text = [at for at in range(HEIGHT, len(coarse)) if at != SIZE]
    coarse[of_text], counts[of_text] = np.array(facts, np.float32)[owner].transpose(2, 0, 1)[[at - HEIGHT for at in of_text]], owner > 0
    return 1 - np.asarray(image)[window].transpose(2, 0, 1) / np.float32(255), fine, coarse, counts


def crops(size: int, rng: Random) -> Iterator[Crop]:
    while True:
        pool: list[Crop] = []
        while len(pool) < 20:
            sheet, em = programs.load(rng.choice(rendered())) if rng.random() < RENDERED else draw_figure(rng)
            if min(sheet.width, sheet.height) < size:
                continue
            # The core of a word is half as high as its ink, so that neighbours stay apart.
            for word in sheet.words:
                sheet.label_area("text", word_corners(word, max(word.width - 0.3 * word.height, 0.3 * word.height), 0.5 * word.height))
            image = image_of(sheet.surface)
            image = worn(image.convert("L").convert("RGB") if rng.random() < 0.1 else image, em, rng)
            pool += [crop(sheet, image, size, rng) for _ in range(2)]
        rng.shuffle(pool)
        yield from pool


class Scene(nn.Module):
    """A U-Net that works at half the picture's size and below, and gives each fine map as four, one for each pixel of a cell."""

    def __init__(self) -> None:
        super().__init__()
        widths = [32, 48, 64, 80, 96]
        self.stem = nn.ModuleList([convolution(3, 24, 4, 2), convolution(24, widths[0])])
        self.down = nn.ModuleList([convolution(wide, wider, 3, 2) for wide, wider in itertools.pairwise(widths)])
        self.think = nn.ModuleList([convolution(width, width, gain=0.5) for width in widths[1:]])
        self.far = convolution(widths[-1], widths[-1], gain=0.5, dilation=2)
        self.narrow = nn.ModuleList([convolution(wider, wide, 1, gain=0.5) for wide, wider in itertools.pairwise(widths)])
        self.up = nn.ModuleList([convolution(width, width, gain=0.7) for width in widths[:-1]])
        self.head_fine, self.head_coarse = convolution(widths[0], 4 * len(FINE), 1, gain=0.1), convolution(widths[1], ROLE + len(ROLES), 1, gain=0.1)
        assert self.head_fine.bias is not None and self.head_coarse.bias is not None
        self.head_fine.bias.data[:] = -5
        self.head_coarse.bias.data[: len(AREAS)] = -4

    def forward(self, ink: Tensor) -> tuple[Tensor, Tensor]:
        for layer in self.stem:
            ink = layer(ink).relu_()
        levels = [ink]
        for down, think in zip(self.down, self.think):
            ink = down(ink).relu_()
            ink = (think(ink) + ink).relu_()
            levels.append(ink)
        ink = (self.far(ink) + ink).relu_()
        for level in reversed(range(len(self.up))):
            coarse = ink
            ink = self.up[level](functional.interpolate(self.narrow[level](ink), scale_factor=2.0) + levels[level]).relu_()
        return self.head_fine(ink), self.head_coarse(coarse)


def lessons(network: nn.Module, rng: Random) -> Iterator[dict[str, float]]:
    sources = {size: crops(size, rng) for size, _ in BATCHES}
    fine_weights = torch.tensor([WEIGHTS[name] for name in FINE]).repeat_interleave(4)[:, None, None]
    area_weights = torch.tensor([WEIGHTS[name] for name in AREAS])[:, None, None]
    while True:
        size, count = rng.choice(BATCHES)
        ink, fine, coarse, counts = (torch.from_numpy(np.stack(part)) for part in zip(*(next(sources[size]) for _ in range(count))))
        got_fine, got = network(ink.contiguous(memory_format=torch.channels_last))
        fine = functional.pixel_unshuffle(fine, 2).contiguous(memory_format=torch.channels_last)
        areas = (functional.binary_cross_entropy_with_logits(got[:, :HEIGHT], coarse[:, :HEIGHT], reduction="none") * area_weights).mean((0, 2, 3)).sum()
        measures = (functional.smooth_l1_loss(got[:, HEIGHT:ROLE], coarse[:, HEIGHT:ROLE], reduction="none", beta=0.1) * counts[:, HEIGHT:ROLE]).mean((0, 2, 3)) @ torch.tensor([5.0, 1, 1, 6])
        roles = -(got[:, ROLE:].log_softmax(1) * coarse[:, ROLE:]).sum(1).mean() * 1.5
        # The gradient of the cross-entropy is written out, which saves a tenth of the time.
        odds = got_fine.detach().sigmoid()
        torch.autograd.backward([got_fine, areas + measures + roles], [(odds - fine) * (fine_weights / (count * size**2)), None])
        overlaps = [part[:1].sum((0, 2, 3)).reshape(-1, 4).sum(1) for part in (torch.minimum(odds[:1], fine[:1]), torch.maximum(odds[:1], fine[:1]))]
        yield {"areas": areas.item(), "measures": measures.item(), "roles": roles.item()} | {
            name: (both + 3) / (either + 3) for name, both, either in zip(FINE, *(part.tolist() for part in overlaps))
        }


def save(network: nn.Module, path: Path) -> None:
    export(network, torch.zeros(1, 3, 64, 64), {2: "rows", 3: "columns"}, ["fine", "coarse"], path)


if __name__ == "__main__":
    train("scene", Scene, lessons, save, 12000, 0.006, "src/detect/scene/scene.onnx")
