#!/usr/bin/env python3
"""Times `unplot auto` on figures of one megapixel beside Pillow's decoding of the same files.

    cargo build --release && python3 benches/auto_speed.py

Each figure is the least time of several runs: for unplot the whole process, for Pillow only opening and decoding.
The exit status is 1 if any figure takes more than 40 times as long as its decoding.
"""

import argparse
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import make_corpus
import numpy as np
from PIL import Image

FAMILIES = ["clean", "coloured", "crossing", "dashed", "grid", "log", "noisy", "spectrum", "scatter", "errorbars", "bars"]
MOST = 40


def draw(family: str, folder: Path) -> Path:
    """The family's chart, drawn again at the scale that makes it one megapixel."""
    make_corpus.make_case(family, np.random.default_rng(1), folder, 1.0)
    with Image.open(folder / "image.png") as image:
        scale = (1e6 / (image.width * image.height)) ** 0.5
    make_corpus.make_case(family, np.random.default_rng(1), folder, scale)
    return folder / "image.png"


def least_seconds(work: Callable[[], object], runs: int) -> tuple[float, float]:
    """By the clock, and of processor time."""

    def now() -> tuple[float, float]:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), time.process_time() + children.ru_utime + children.ru_stime

    times = []
    for _ in range(runs):
        before = now()
        work()
        times.append(np.subtract(now(), before))
    clock, processor = np.min(times, axis=0)
    return clock, processor


def measure(binary: str, path: Path, runs: int) -> tuple[float, float, float, float]:
    decoding = least_seconds(lambda: Image.open(path).load(), 4 * runs)
    return *decoding, *least_seconds(lambda: subprocess.run([binary, "auto", path], capture_output=True, check=True), runs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--family", action="append", choices=FAMILIES)
    args = parser.parse_args()
    ratios = []
    print(f"{'figure':12}{'Pillow ms':>10}{'unplot ms':>11}{'ratio':>7}{'processor ms':>14}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for family in args.family or FAMILIES:
            decoding, decoding_work, clock, work = measure(args.binary, draw(family, Path(folder)), args.runs)
            ratios.append(clock / decoding)
            print(f"{family:12}{1e3 * decoding:10.1f}{1e3 * clock:11.0f}{ratios[-1]:7.0f}{1e3 * work:14.0f}{work / decoding_work:7.0f}")
    print(f"median {statistics.median(ratios):.0f} times, worst {max(ratios):.0f} times")
    return int(max(ratios) > MOST)


if __name__ == "__main__":
    sys.exit(main())
