#!/usr/bin/env python3
"""Draws seeded survival curves, bands, areas, heat maps, pies and radar charts, and counts those that `unplot auto` gets wholly right.

    cargo build --release && python3 benches/kinds/run.py [KIND]... [--seed 1] [--count 20] [--keep FOLDER]

matplotlib draws half of each kind and R the others, which needs Rscript with ggplot2. Of every five charts three are PNG, one is
JPEG and one is PDF. The exit status is 1 unless 90% of each kind are right.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import with_matplotlib
import with_r
from charts import KINDS, Chart
from judging import faults
from PIL import Image

GOAL = 0.9
SUFFIXES = (".png", ".png", ".jpg", ".png", ".pdf")
JPEG_QUALITY = 85


def drawn(kind: str, options: argparse.Namespace, folder: Path) -> list[tuple[Chart, Path]]:
    """A picture that is in the folder already is not drawn again."""
    charts, scripts = [], []
    for number in options.only or range(options.count):
        random = np.random.default_rng([options.seed, list(KINDS).index(kind), number])
        chart, path = KINDS[kind](random), folder / f"{kind}-{options.seed}-{number}{SUFFIXES[number % len(SUFFIXES)]}"
        size = (int(random.integers(640, 900)), int(random.integers(480, 600)))
        charts.append((chart, path))
        lossless = path.with_suffix(".png") if path.suffix == ".jpg" else path
        if not path.exists() and number % 2 == 0:
            with_matplotlib.draw(chart, lossless, size, random)
        elif not path.exists():
            scripts.append(with_r.script(chart, lossless, size, random))
    if scripts:
        (folder / f"{kind}.R").write_text("library(ggplot2)\n" + "".join(scripts))
        subprocess.run(["Rscript", folder / f"{kind}.R"], check=True)
    for _, path in charts:
        if not path.exists():
            Image.open(path.with_suffix(".png")).convert("RGB").save(path, quality=JPEG_QUALITY)
    return charts


def measure(kind: str, options: argparse.Namespace, folder: Path) -> bool:
    charts, right, silent, needless = drawn(kind, options, folder), 0, 0, 0
    for chart, path in charts:
        done = subprocess.run([options.binary, "auto", str(path), "--format", "json"], capture_output=True, text=True, check=False)
        answer = json.loads(done.stdout) if done.stdout else {"series": []}
        path.with_suffix(".json").write_text(json.dumps(answer))
        found, has_warned = faults(chart, answer), bool(answer.get("warnings")) or done.returncode != 0
        right, silent, needless = right + (not found), silent + (bool(found) and not has_warned), needless + (not found and has_warned)
        if found or has_warned:
            print(f"  {path.name}: {'; '.join(found) or 'right'} | {' '.join(done.stderr.split())[:100] or 'SILENT'}")
    print(f"{kind}: {right} of {len(charts)} right, {needless} of them with a warning; {silent} wrong without one")
    return right >= GOAL * len(charts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--only", type=int, nargs="+", metavar="NUMBER", help="of these charts")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the pictures and the answers there")
    options = parser.parse_args()
    if unknown := set(options.kinds) - set(KINDS):
        parser.error(f"there is no kind {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        reached = [measure(kind, options, folder) for kind in options.kinds or KINDS]
    sys.exit(0 if all(reached) else 1)


if __name__ == "__main__":
    main()
