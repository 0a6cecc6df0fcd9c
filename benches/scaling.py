#!/usr/bin/env python3
"""Time and memory for an input and for ten times as much, under a cap of 4 GB on the address space.

Usage: scaling.py [--binary PATH] [JOB]...
"""

import argparse
import json
import math
import os
import resource
import tempfile
from collections.abc import Callable
from pathlib import Path

from PIL import Image, ImageDraw
from trace_speed import run_once

SAMPLES = Path(__file__).parent.parent / "samples"
Job = Callable[[Path, int], tuple[str, list[str]]]


def enlarged(folder: Path, times: int) -> tuple[str, list[str]]:
    """The sample figure, read automatically."""
    with Image.open(SAMPLES / "example.png") as sample:
        scale = math.sqrt(times * 20e6 / (sample.width * sample.height))
        large = sample.convert("RGB").resize((round(sample.width * scale), round(sample.height * scale)))
    large.save(folder / "large.png", compress_level=1)
    return f"{times * 20} megapixels", ["auto", str(folder / "large.png")]


def strip(folder: Path, times: int) -> tuple[str, list[str]]:
    """A recorder's strip, traced from end to end."""
    width, height = 3960 * times, 2475
    wave = [(x, 1200 + 700 * math.sin(x / 260) + 200 * math.sin(x / 47)) for x in range(20, width - 20)]
    picture = Image.new("RGB", (width, height), "white")
    ImageDraw.Draw(picture).line(wave, fill="navy", width=5, joint="curve")
    picture.save(folder / "strip.png", compress_level=1)
    marks = [f"--{name}={x},{y}" for name, (x, y) in (("start", wave[0]), ("end", wave[-1]))]
    axes = ["--x-ref=0,2400=0", f"--x-ref={width},2400=1", "--y-ref=0,2400=0", "--y-ref=0,0=1"]
    return f"{width} x {height}", ["trace", str(folder / "strip.png"), *marks, *axes]


def points(folder: Path, times: int) -> tuple[str, list[str]]:
    start = (SAMPLES / "example.ron").read_text().split("  series: [")[0]
    listed = "".join(f"(at: ({101 + index % 650}.25, {50 + index % 421}.5)),\n" for index in range(100_000 * times))
    start = start.replace('"example.png"', json.dumps(str(SAMPLES / "example.png")))
    (folder / "points.ron").write_text(f"{start}series: [(data: Points([{listed}]))])")
    return f"{100_000 * times:,} points", ["export", str(folder / "points.ron")]


def checked(folder: Path, times: int) -> tuple[str, list[str]]:
    size, (_, project) = points(folder, times)
    return size, ["check", project]


def code(folder: Path, times: int) -> tuple[str, list[str]]:
    lines = [f"v{index} = sqrt({index}.5) * 2;\n" for index in range(10_000 * times)]
    (folder / "code.dtc").write_text("".join(lines))
    return f"{len(lines):,} lines", ["dtc", str(folder / "code.dtc")]


def fitted(folder: Path, times: int) -> tuple[str, list[str]]:
    count = 20_000 * times
    rows = (f"{index / count},{3 * math.exp(-2 * index / count) + math.sin(index) / 50}\n" for index in range(count))
    (folder / "table.csv").write_text("x,y\n" + "".join(rows))
    return f"{count:,} rows", ["fit", str(folder / "table.csv"), "--model=a * exp(b * x)", "--start=a=1,b=-1"]


def main() -> None:
    jobs: dict[str, Job] = {job.__name__: job for job in (enlarged, strip, points, checked, code, fitted)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("jobs", nargs="*", default=list(jobs))
    args = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))
    for name in args.jobs:
        for times in (1, 10):
            with tempfile.TemporaryDirectory() as folder:
                size, words = jobs[name](Path(folder), times)
                seconds, peak = run_once([os.path.abspath(args.binary), *words])
            print(f"{words[0]:7} {size:18} {seconds:7.2f} s {peak / 1e6:6.0f} MB", flush=True)


if __name__ == "__main__":
    main()
