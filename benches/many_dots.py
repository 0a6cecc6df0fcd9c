#!/usr/bin/env python3
"""Reads 100, 500 and 5,000 dots of 8 px in a picture of 2400 x 1800, and times it beside Pillow's decoding of the file.

    cargo build --release && python3 benches/many_dots.py

A dot is found if a point is within 2 px of it. The exit status is 1 if an F1 is below 0.93.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from PIL import Image
from scipy.spatial import cKDTree

WIDTH, HEIGHT, DPI, DOT = 2400, 1800, 200, 8
REACH, LEAST_F1 = 2.0, 0.93


def draw(count: int, path: Path) -> NDArray[np.float64]:
    """Gives the dots' pixels."""
    figure = Figure(figsize=(WIDTH / DPI, HEIGHT / DPI), dpi=DPI)
    axes, values = figure.subplots(), np.random.default_rng(count).uniform(0, 100, (count, 2))
    axes.scatter(values[:, 0], values[:, 1], s=(DOT * 72 / DPI) ** 2, linewidths=0)
    figure.savefig(path)
    return np.asarray(axes.transData.transform(values) * [1, -1] + [0, HEIGHT])


def f1(truth: NDArray[np.float64], found: list[tuple[float, float]]) -> float:
    if not found:
        return 0.0
    distances, nearest = cKDTree(truth).query(found)
    return 2 * len(set(nearest[distances <= REACH])) / (len(truth) + len(found))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/unplot")
    args = parser.parse_args()
    scores = []
    print(f"{'dots':>6}{'found':>7}{'F1':>6}{'unplot s':>10}{'Pillow s':>10}  doubts")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "dots.png")
        for count in (100, 500, 5000):
            truth, start = draw(count, path), time.perf_counter()
            Image.open(path).load()
            decoded = time.perf_counter()
            done = subprocess.run([args.binary, "auto", path, "--format", "json"], capture_output=True, check=False)
            seconds, answer = time.perf_counter() - decoded, json.loads(done.stdout or '{"series": [], "doubts": []}')
            found = [(point["px"], point["py"]) for series in answer["series"] for point in series["points"]]
            scores.append(f1(truth, found))
            kinds = " ".join(sorted({doubt["kind"] for doubt in answer["doubts"]}))
            print(f"{count:6}{len(found):7}{scores[-1]:6.2f}{seconds:10.2f}{decoded - start:10.3f}  {kinds}")
    return int(min(scores) < LEAST_F1)


if __name__ == "__main__":
    sys.exit(main())
