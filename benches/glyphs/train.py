#!/usr/bin/env python3
"""Train the recogniser of tick labels, write its weights, and say how well it reads fonts that it has not seen.

It is a small convolutional network that slides along a label, trained by connectionist temporal classification
(Graves and others, 2006), so that glyphs which touch need not be cut apart.
"""

from __future__ import annotations

import argparse
import itertools
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from labels import HELD_OUT, ROWS, SYMBOLS, TRAINING, Label, draw_labels
from numpy.typing import NDArray

Array = NDArray[np.float32]
Indices = NDArray[np.intp]

# These agree with src/detect/read/network.rs.
WINDOW, STRIDE, CHANNELS, DILATIONS = 8, 2, 96, (1, 2, 3)
WEIGHTS = Path(__file__).parents[2] / "src/detect/read/weights.bin"
BATCH = 48


@dataclass
class Batch:
    levels: NDArray[np.uint8]  # label, column, row
    frames: Indices
    states: Indices  # each label's symbols, with a gap before, between and after them
    lengths: Indices
    allowed: NDArray[np.bool_]  # label, frame, state: a symbol counts only near its own ink

    @staticmethod
    def of(labels: list[Label]) -> Batch:
        widths = np.array([label.levels.shape[1] for label in labels])
        lengths = np.array([2 * len(label.symbols) + 1 for label in labels])
        count = (widths.max() + 1) // STRIDE
        levels = np.zeros((len(labels), (count - 1) * STRIDE + WINDOW, ROWS), np.uint8)
        states = np.zeros((len(labels), lengths.max()), np.intp)
        allowed = np.zeros((len(labels), count, lengths.max()), bool)
        centres, pad = np.arange(count)[:, None] * STRIDE + 1, (WINDOW - STRIDE) // 2
        for index, label in enumerate(labels):
            levels[index, pad : pad + widths[index]] = label.levels.T
            states[index, 1 : lengths[index] : 2] = label.symbols
            left, right = np.array(label.spans).reshape(-1, 2).T
            allowed[index, :, : lengths[index] : 2] = True
            allowed[index, :, 1 : lengths[index] : 2] = np.abs(centres - (left + right) / 2) <= np.maximum((right - left) / 3, 2.1)
        return Batch(levels, (widths + 1) // STRIDE, states, lengths, allowed)


def batches(labels: list[Label]) -> list[Batch]:
    ordered = sorted(labels, key=lambda label: label.levels.shape[1])
    return [Batch.of(ordered[first : first + BATCH]) for first in range(0, len(ordered), BATCH)]


class Network:
    """Each layer is a matrix whose last row is its bias."""

    def __init__(self, rng: np.random.Generator) -> None:
        shapes = [(WINDOW * ROWS, CHANNELS), *[(3 * CHANNELS, CHANNELS)] * len(DILATIONS), (CHANNELS, len(SYMBOLS))]
        self.layers = [(rng.normal(size=(inputs + 1, outputs)) / np.sqrt(inputs)).astype(np.float32) for inputs, outputs in shapes]
        self.inputs: list[Array] = []
        self.active: list[NDArray[np.bool_]] = []

    def apply(self, index: int, values: Array) -> Array:
        self.inputs.append(values.reshape(-1, values.shape[2]))
        return np.asarray(self.inputs[-1] @ self.layers[index][:-1] + self.layers[index][-1]).reshape(*values.shape[:2], -1)

    def rectified(self, index: int, values: Array) -> Array:
        sums = self.apply(index, values)
        self.active.append(sums > 0)
        return np.maximum(sums, 0, out=sums)

    def forward(self, batch: Batch) -> Array:
        """The probability of each symbol at each frame."""
        self.inputs, self.active = [], []
        flat = batch.levels.reshape(len(batch.levels), -1)
        windows = np.lib.stride_tricks.sliding_window_view(flat, WINDOW * ROWS, 1)[:, :: STRIDE * ROWS]
        state = self.rectified(0, windows * np.float32(1 / 255))
        for index, reach in enumerate(DILATIONS, 1):
            padded = np.pad(state, ((0, 0), (reach, reach), (0, 0)))
            state = state + self.rectified(index, np.concatenate([padded[:, : -2 * reach], state, padded[:, 2 * reach :]], 2))
        scores = self.apply(-1, state)
        odds = np.exp(scores - scores.max(2, keepdims=True))
        return np.asarray(odds / odds.sum(2, keepdims=True))

    def backward(self, error: Array) -> list[Array]:
        gradients: list[Array] = []

        def through(index: int, error: Array) -> Array:
            flat = error.reshape(-1, error.shape[2])
            gradients.insert(0, np.vstack([self.inputs[index].T @ flat, flat.sum(0)]))
            return np.asarray(flat @ self.layers[index][:-1].T).reshape(*error.shape[:2], -1) if index else error

        error = through(-1, error)
        for index, reach in reversed(list(enumerate(DILATIONS, 1))):
            before, here, after = np.split(through(index, error * self.active[index]), 3, 2)
            error = error + here
            error[:, :-reach] += before[:, reach:]
            error[:, reach:] += after[:, :-reach]
        through(0, error * self.active[0])
        return gradients

    def packed(self) -> bytes:
        """For each layer, a step for each output as a float, then the matrix in such steps as bytes. Rounds the layers alike."""
        parts = []
        for layer in self.layers:
            steps = np.abs(layer).max(0) / 127
            counts = np.round(layer / steps).astype(np.int8)
            layer[:] = counts * steps
            parts += [steps.astype("<f4").tobytes(), counts.tobytes()]
        return b"".join(parts)


def error_of(batch: Batch, probabilities: Array) -> Array:
    """The gradient of the loss by the scores, from the forward and backward sums over all alignments."""
    emitted = (np.take_along_axis(probabilities, batch.states[:, None, :], 2).astype(float) + 1e-6) * batch.allowed
    skips = (batch.states[:, 2:] != batch.states[:, :-2]).astype(float)
    ahead, behind, rows = np.zeros_like(emitted), np.zeros_like(emitted), np.arange(len(emitted))
    ahead[:, 0, :2] = emitted[:, 0, :2]
    behind[rows, -1, batch.lengths - 1] = behind[rows, -1, np.maximum(batch.lengths - 2, 0)] = 1
    for frame in range(1, emitted.shape[1]):
        last, now = ahead[:, frame - 1], ahead[:, frame]
        now += last
        now[:, 1:] += last[:, :-1]
        now[:, 2:] += last[:, :-2] * skips
        now *= emitted[:, frame]
        last, now = behind[:, -frame] * emitted[:, -frame], behind[:, -frame - 1]
        now += last
        now[:, :-1] += last[:, 1:]
        now[:, :-2] += last[:, 2:] * skips
    shares = ahead * behind
    total = shares.sum(2, keepdims=True)
    wanted = (shares / np.maximum(total, 1e-300)).astype(np.float32) @ np.eye(len(SYMBOLS), dtype=np.float32)[batch.states]
    error = (probabilities - wanted) * (total > 0) / np.float32(len(emitted))
    # Denormal numbers would slow every product that follows.
    return np.asarray(error * (np.abs(error) > 1e-9))


def train(network: Network, data: list[Batch], epochs: int, rng: np.random.Generator) -> None:
    """Adam with weight decay, at a rate that rises quickly and falls to nothing."""
    means, squares = ([np.zeros_like(layer) for layer in network.layers] for _ in range(2))
    order = np.concatenate([rng.permutation(len(data)) for _ in range(epochs)])
    for step, index in enumerate(order, 1):
        rate = 0.003 * min(step / 300, 1 - step / len(order))
        gradients = network.backward(error_of(data[index], network.forward(data[index])))
        for layer, gradient, mean, square in zip(network.layers, gradients, means, squares):
            mean += 0.1 * (gradient + 1e-12 - mean)
            square += 0.01 * (gradient * gradient + 1e-16 - square)
            layer -= rate * (mean / np.sqrt(square) + 0.05 * layer)


def share_read(network: Network, data: list[Batch]) -> float:
    """Of the labels without letters, how many come back with every symbol right."""
    verdicts = []
    for batch in data:
        for best, states in zip(network.forward(batch).argmax(2), batch.states):
            truth = [symbol for symbol in states if symbol]
            if truth and SYMBOLS.index("?") not in truth:
                verdicts.append([symbol for symbol, _ in itertools.groupby(best) if symbol] == truth)
    return float(np.mean(verdicts))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--labels", type=int, default=160_000)
    parser.add_argument("--epochs", type=int, default=4)
    parser.add_argument("--output", type=Path, default=WEIGHTS)
    args = parser.parse_args()
    rng = np.random.default_rng(1)
    network, data = Network(rng), batches(draw_labels(TRAINING, args.labels, seed=1))
    print(f"drew {args.labels} labels in {len(set(TRAINING))} fonts in {time.process_time():.0f} s", flush=True)
    train(network, data, args.epochs, rng)
    args.output.write_bytes(network.packed())
    for name, fonts in (("the same", TRAINING), ("held-out", HELD_OUT)):
        print(f"new labels in {name} fonts: {share_read(network, batches(draw_labels(fonts, 5000, seed=2))):.1%} read exactly")
    print(f"{time.process_time():.0f} s of processor time")


if __name__ == "__main__":
    main()
