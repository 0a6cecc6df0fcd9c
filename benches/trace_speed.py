#!/usr/bin/env python3
"""Time the whole `unplot trace` process beside Pillow, which only decodes the same picture.

Usage: trace_speed.py [--binary PATH] [--runs N]
"""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import score
from PIL import Image

# A child starts with the memory of its parent, so a small one is put in between.
LAUNCHER = """import os, sys, time
began = time.perf_counter()
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - began, usage.ru_maxrss * 1024, file=sys.stderr)
sys.exit(status != 0)"""


def run_once(words: list[str]) -> tuple[float, float]:
    """Seconds, and peak memory in bytes."""
    launch = [sys.executable, "-S", "-c", LAUNCHER, *words]
    done = subprocess.run(launch, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    seconds, peak = done.stderr.split()[-2:]
    return float(seconds), float(peak)


def decode_once(path: Path) -> float:
    began = time.perf_counter()
    with Image.open(path) as image:
        image.load()
    return time.perf_counter() - began


def measure(binary: str, scale: int, runs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        draw = [sys.executable, str(Path(__file__).with_name("make_corpus.py")), folder, f"--scale={scale}"]
        subprocess.run([*draw, "--family=clean", "--per-family=1", "--seed=5"], check=True)
        case = json.loads(Path(folder, "clean-0/case.json").read_text())
        picture = Path(folder, "clean-0", case["image"])
        words = [binary, *score.guided_words(case, case["series"][0], picture)]
        rounds = [(*run_once(words), decode_once(picture)) for _ in range(runs)]
        with Image.open(picture) as image:
            pixels = image.width * image.height
    ours, peak, pillow = (statistics.median(column) for column in zip(*rounds))
    print(f"{pixels / 1e6:4.1f} megapixels: unplot {ours * 1e3:.0f} ms, Pillow {pillow * 1e3:.0f} ms, "
          f"ratio {ours / pillow:.2f}, {peak / pixels:.1f} bytes a pixel")  # fmt: skip


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--runs", type=int, default=15)
    args = parser.parse_args()
    for scale in (6, 1):
        measure(os.path.abspath(args.binary), scale, args.runs)


if __name__ == "__main__":
    main()
