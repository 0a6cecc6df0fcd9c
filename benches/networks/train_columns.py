#!/usr/bin/env python3
"""Trains the network that reads a column of a plot from end to end: where its bar ends, or where the five parts of its box are."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from random import Random

import cairo
import numpy as np
import torch
from figures import draw_figure
from learning import convolution, export, train
from numpy.typing import NDArray
from sheet import Column
from torch import Tensor, nn
from torch.nn import functional
from wear import image_of, worn

# These agree with src/detect/scene/columns.rs.
PARTS = ("end", "foot", "error", "low", "q1", "median", "q3", "high")
LANES, MARGIN = 24, 12
LENGTH, BATCH, SPREAD = 352, 20, 0.9
# Drawing takes longer than learning, so each strip serves several times.
POOL, USES = 1000, 4
KINDS = {"bars": 48, "histogram": 4, "boxes": 48.0}

Floats = NDArray[np.float32]


def lane_edges(width: float) -> Floats:
    """From the middle. Lanes are narrow at the stem and at the sides, where the lines are thin."""
    half = width / 2
    unit, beyond = min(1, half / 9), max(1.5, half / 4)
    side = [unit, 2 * unit, *np.linspace(3 * unit, half - 3 * unit, 4), *(half + unit * step for step in (-1.5, 0, 1.5, 3)), *(half + 3 * unit + beyond * step for step in (1, 2))]
    return np.array([*(-edge for edge in reversed(side)), 0, *side], np.float32)


def strip(sums: Floats, column: Column, rng: Random) -> tuple[Floats, Floats]:
    """`sums` add up the ink across the values. The strip runs the way that values rise."""
    edges = (column.middle + lane_edges(column.width)).clip(0, len(sums) - 1.001)
    whole, rest = edges.astype(int), (edges % 1)[:, None, None]
    lanes = np.diff(sums[whole] * (1 - rest) + sums[whole + 1] * rest, axis=0) / np.maximum(np.diff(edges), 0.01)[:, None, None]
    start, end = max(0, round(column.plot[0] - rng.uniform(0.5, 2) * MARGIN)), min(lanes.shape[1], round(column.plot[1] + rng.uniform(0.5, 2) * MARGIN))
    places = np.arange(start, end) + 0.5
    ink, wanted = np.zeros((4, LANES, len(places)), np.float32), np.zeros((len(PARTS), len(places)), np.float32)
    ink[:3] = lanes[:, start:end].transpose(2, 0, 1)
    if column.baseline is not None:
        ink[3] = ((places - column.baseline - rng.gauss(0, 0.5)) * (1 if column.is_lying else -1)).clip(-1, 1) / 2
    for name, positions in column.parts.items():
        for position in positions:
            wanted[PARTS.index(name)] = np.maximum(wanted[PARTS.index(name)], np.exp(-0.5 * ((places - position) / SPREAD) ** 2))
    if not column.is_lying:
        ink, wanted = ink[..., ::-1], wanted[..., ::-1]
    marked = np.flatnonzero(wanted[[0, 3, 7]].max(0) > 0.1)
    first = int(np.clip((marked[0] + marked[-1] - LENGTH) / 2 + rng.uniform(-40, 40) if len(marked) else 0, 0, max(0, len(places) - LENGTH)))
    ink, wanted = (np.pad(part[..., first : first + LENGTH], [(0, 0)] * (part.ndim - 1) + [(0, max(0, LENGTH - len(places)))]) for part in (ink, wanted))
    return ink, wanted


def draw_strips(rng: Random) -> Iterator[tuple[Floats, Floats]]:
    sheet, em = draw_figure(rng, KINDS)
    if sheet.matrix != cairo.Matrix() or not sheet.columns:
        return
    image, is_lying = image_of(sheet.surface), sheet.columns[0].is_lying
    ink = 255 - np.asarray(worn(image.convert("L").convert("RGB") if rng.random() < 0.12 else image, em, rng))
    ink = ink if is_lying else ink.transpose(1, 0, 2)
    sums = functional.pad(torch.from_numpy(np.ascontiguousarray(ink)).cumsum(0, dtype=torch.float32), (0, 0, 0, 0, 1, 0)).numpy()
    columns = [column for column in sheet.columns if column.is_lying == is_lying]
    for column in rng.sample(columns, min(len(columns), 10)):
        off = 0.35 + 0.012 * column.width
        chosen = [replace(column, middle=column.middle + rng.gauss(0, off), width=max(2, column.width + rng.gauss(0.3, 2 * off)))]
        # A place between or beside the columns holds nothing.
        aside = column.middle + rng.choice([-1, 1]) * column.width * rng.choice([1, rng.uniform(0.4, 2)])
        if rng.random() < 0.3 and all(abs(other.middle - aside) > 0.35 * other.width + 0.5 for other in sheet.columns):
            chosen.append(replace(column, middle=aside, parts={}))
        # Between two grid lines, the gap to the next column or to the frame looks like a bar.
        sides = [other.middle - other.width / 2 for other in columns if other.middle > column.middle]
        start = column.middle + column.width / 2
        gap = min(sides, default=start + rng.uniform(0.3, 1.5) * column.width) - start
        if rng.random() < 0.25 and gap > 4:
            chosen.append(replace(column, middle=start + gap / 2, width=gap, parts={}))
        for one in chosen:
            lanes, wanted = strip(sums, one, rng)
            yield lanes * np.array([1 / 255] * 3 + [1], np.float32)[:, None, None], wanted


class Reader(nn.Module):
    """Works at every second step along a column, and gives each part as two maps, for the even and the odd steps."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.ModuleList([convolution(4, 16, (3, 4), (1, 2)), convolution(16, 24, 3, (2, 1))])
        self.gather = nn.Conv2d(24, 64, (LANES // 2, 1))
        self.context = nn.ModuleList([convolution(64, 64, (1, 3), gain=0.4, dilation=reach) for reach in (1, 2, 4, 8, 16, 32, 11, 3, 1)])
        self.head = convolution(64, 2 * len(PARTS), 1, gain=0.1)
        assert self.head.bias is not None
        self.head.bias.data[:] = -5.5

    def forward(self, strips: Tensor) -> Tensor:
        for layer in self.shapes:
            strips = layer(strips).relu_()
        strips = self.gather(strips)
        for layer in self.context:
            strips = strips + layer(strips.relu())
        return self.head(strips.relu())


def varied(ink: Floats, wanted: Floats, rng: Random) -> tuple[Floats, Floats]:
    """In other colours, mirrored, and a box also upside down."""
    ink = ink[[*rng.sample(range(3), 3), 3], :: rng.choice([1, -1])]
    ink[:3] *= rng.choice([1, rng.uniform(0.6, 1)])
    return (ink[..., ::-1], wanted[[0, 1, 2, 7, 6, 5, 4, 3], ::-1]) if not ink[3].any() and rng.random() < 0.5 else (ink, wanted)


def lessons(network: nn.Module, rng: Random) -> Iterator[dict[str, float]]:
    while True:
        pool: list[tuple[Floats, Floats]] = []
        while len(pool) < POOL:
            pool += draw_strips(rng)
        for _ in range(USES * POOL // BATCH):
            strips, wanted = (torch.from_numpy(np.stack(part)) for part in zip(*(varied(*one, rng) for one in rng.sample(pool, BATCH))))
            got = network(strips.contiguous(memory_format=torch.channels_last)).reshape(BATCH, len(PARTS), 2, -1).transpose(2, 3).flatten(2)
            loss = functional.binary_cross_entropy_with_logits(got, wanted, reduction="sum") / BATCH
            loss.backward()  # type: ignore[no-untyped-call]
            is_there = wanted.amax(2) > 0.5
            hits = (wanted.gather(2, got.argmax(2, keepdim=True))[..., 0] > 0.03) & is_there
            yield {"loss": loss.item()} | dict(zip(PARTS, ((hits.sum(0) + 0.01) / (is_there.sum(0) + 0.01)).tolist()))


def save(network: nn.Module, path: Path) -> None:
    export(network, torch.zeros(1, 4, LANES, 64), {0: "columns", 3: "steps"}, ["parts"], path)


if __name__ == "__main__":
    train("columns", Reader, lessons, save, 7000, 0.008, "src/detect/scene/columns.onnx")
