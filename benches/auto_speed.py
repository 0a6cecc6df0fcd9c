#!/usr/bin/env python3
"""Times `unplot auto` on a folder of figures beside `tesseract --psm 11`, which reads only their words.

Usage: auto_speed.py FOLDER [--binary PATH] [--every N]

Tesseract runs on one thread, and unplot as it does by default. Both are timed by the clock and by processor time.
The exit status is 1 if, by the clock, unplot's median is more than 1.5 times Tesseract's, its worst more than 15 times that,
or if it takes more than 300 MB.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

MOST_MEDIAN, MOST_WORST, MOST_MEGABYTES = 1.5, 15, 300


def measure(*command: str) -> tuple[float, float, float]:
    """Seconds by the clock and of the processor, and megabytes."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=os.environ | {"OMP_THREAD_LIMIT": "1"}) as child:
        usage = os.wait4(child.pid, 0)[2]
        child.returncode = 0
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth figure")
    args = parser.parse_args()
    paths = [str(path) for path in sorted(args.folder.glob("*.jpg"))[:: args.every]]
    if not paths:
        parser.error(f"no JPEG files in {args.folder}")
    runs = np.array([[measure(args.binary, "auto", path), measure("tesseract", path, "-", "--psm", "11")] for path in paths])
    medians, worst = np.median(runs, axis=0), runs.max(axis=0)
    print(f"{len(paths)} figures{'median s':>12}{'worst s':>9}{'processor s':>13}{'most MB':>9}")
    for row, name in enumerate(("unplot", "Tesseract")):
        print(f"{name:11}{medians[row, 0]:12.2f}{worst[row, 0]:9.2f}{medians[row, 1]:13.2f}{worst[row, 2]:9.0f}")
    ratios = medians[0, 0] / medians[1, 0], worst[0, 0] / medians[1, 0]
    print(f"{'ratio':11}{ratios[0]:12.2f}{ratios[1]:9.1f}{medians[0, 1] / medians[1, 1]:13.2f}")
    return int(ratios[0] > MOST_MEDIAN or ratios[1] > MOST_WORST or worst[0, 2] > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
