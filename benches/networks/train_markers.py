#!/usr/bin/env python3
"""Trains the network that tells what a marker looks like, however much of it other ink hides."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from random import Random

import numpy as np
import styles
import torch
from learning import convolution, export, train
from numpy.typing import NDArray
from PIL import Image
from sheet import BLACK, SHAPES, WHITE, Pen, Sheet
from torch import Tensor, nn
from torch.nn import functional
from wear import image_of, worn

# These agree with src/detect/scene/markers.rs: a patch has this many pixels a side, and spans this many sizes of its marker.
PATCH, SPAN = 20, 1.9
BATCH, CELLS = 96, 4
# After the shapes: whether it is hollow, the colour of its ink, the logarithm of its size, and the step to its middle, both in guessed sizes.
HOLLOW, COLOUR, SIZE, STEP = len(SHAPES), len(SHAPES) + 1, len(SHAPES) + 4, len(SHAPES) + 5

Patch = tuple[NDArray[np.float32], list[float]]


def draw_patches(rng: Random) -> Iterator[Patch]:
    size = styles.log_uniform(rng, 3.5, 24, 8)
    pitch, paper = 3.4 * size + 6, WHITE if rng.random() < 0.85 else styles.mixed(styles.any_colour(rng), WHITE, rng.uniform(0.7, 0.95))
    sheet, placed = Sheet(round(CELLS * pitch), round(CELLS * pitch), paper), []
    for cell in range(CELLS**2):
        x, y = ((at + 0.5) * pitch + rng.random() for at in divmod(cell, CELLS))
        own, other = (replace(marker, face=paper) if marker.face == WHITE else marker for marker in styles.markers(rng, styles.palette(rng, 2), size))
        own = replace(own, shape=rng.choice(["left", "right", "down", "diamond", "star", "other"])) if own.shape == "circle" and rng.random() < 0.3 else own
        ink = own.face if own.face and own.face != paper else own.edge or BLACK
        for _ in range(rng.choice([0, 0, 0, 1, 1, 2, 3])):
            pen, turn, aside = Pen(rng.choice([ink, ink, BLACK, styles.any_colour(rng)]), rng.uniform(0.6, max(1, size / 3))), rng.uniform(0, 6.3), rng.choice([0, 0, rng.gauss(0, size / 2)])
            turns = rng.choice([(turn, turn + math.pi + rng.gauss(0, 0.7)), (math.pi / 2, -math.pi / 2)])
            ends = [(x + aside + 1.5 * size * math.cos(way), y + 1.5 * size * math.sin(way)) for way in turns]
            sheet.line([ends[0], (x + aside, y), ends[1]], pen)
        for way in (-1, 1) if rng.random() < 0.12 else ():
            level = y + way * size * rng.uniform(0.3, 0.9)
            sheet.line([(x - 0.55 * size, level), (x + 0.55 * size, level)], Pen(rng.choice([ink, BLACK]), rng.uniform(0.7, 1.5)))
        neighbours = [(rng.uniform(0, 6.3), size * rng.uniform(0.3, 1.3)) for _ in range(rng.choice([0, 0, 0, 1, 1, 2, 3]))]
        drawn = [((x + reach * math.cos(turn), y + reach * math.sin(turn)), rng.choice([own, other])) for turn, reach in neighbours]
        drawn.insert(rng.randint(max(0, len(drawn) - 2), len(drawn)), ((x, y), own))
        for at, marker in drawn:
            sheet.marker(at, marker)
        placed.append((x, y, own, styles.mixed(paper, ink, own.alpha)))
    image = worn(image_of(sheet.surface), 1.5 * size + 3, rng)
    for x, y, own, ink in placed:
        guess = own.size * math.exp(rng.gauss(0, 0.14))
        across, down = (rng.gauss(0, 0.07 + 0.2 / guess) for _ in range(2))
        matrix = (SPAN * guess / PATCH, 0, x - (across + SPAN / 2) * guess, 0, SPAN * guess / PATCH, y - (down + SPAN / 2) * guess)
        patch = np.asarray(image.transform((PATCH, PATCH), Image.Transform.AFFINE, matrix, Image.Resampling.BILINEAR, fillcolor="white"))
        is_hollow = own.face in (None, paper) and own.shape not in ("plus", "cross", "asterisk")
        yield 1 - patch.transpose(2, 0, 1) / np.float32(255), [*(shape == own.shape for shape in SHAPES), is_hollow, *ink, math.log(own.size / guess), across, down]


class Describer(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleList([convolution(3, 24, 4, 2), convolution(24, 32), convolution(32, 48, 3, 2), convolution(48, 48), nn.Conv2d(48, 112, 5), convolution(112, 112, 1)])
        self.head = convolution(112, STEP + 2, 1, gain=0.1)

    def forward(self, patches: Tensor) -> Tensor:
        for layer in self.layers:
            patches = layer(patches).relu_()
        return self.head(patches)


def lessons(network: nn.Module, rng: Random) -> Iterator[dict[str, float]]:
    while True:
        pool = [patch for _ in range(4 * BATCH // CELLS**2) for patch in draw_patches(rng)]
        rng.shuffle(pool)
        for start in range(0, len(pool), BATCH):
            patches, facts = zip(*pool[start : start + BATCH])
            got, wanted = network(torch.from_numpy(np.stack(patches)).contiguous(memory_format=torch.channels_last))[:, :, 0, 0], torch.tensor(facts, dtype=torch.float32)
            kinds = functional.cross_entropy(got[:, :HOLLOW], wanted[:, :HOLLOW]) + functional.binary_cross_entropy_with_logits(got[:, HOLLOW], wanted[:, HOLLOW])
            misses = (got[:, COLOUR:] - wanted[:, COLOUR:]).abs().mean(0)
            (kinds + misses @ torch.tensor([3.0, 3, 3, 3, 6, 6])).backward()
            right = (got[:, :HOLLOW].argmax(1) == wanted[:, :HOLLOW].argmax(1)).float().mean()
            yield {"shape": right.item(), "colour": misses[:3].mean().item(), "size": misses[3].item(), "step": misses[4:].mean().item()}


def save(network: nn.Module, path: Path) -> None:
    export(network, torch.zeros(1, 3, PATCH, PATCH), {0: "patches"}, ["looks"], path)


if __name__ == "__main__":
    train("markers", Describer, lessons, save, 5000, 0.01, "src/detect/scene/markers.onnx")
