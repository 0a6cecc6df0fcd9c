#!/usr/bin/env python3
"""Time `unplot check` on 100 ordinary projects beside Pillow, which only decodes their pictures.

Usage: check_speed.py [--binary PATH] [--runs N]
"""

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
from trace_speed import decode_once

COUNT = 100


def make_projects(binary: str, folder: Path) -> list[Path]:
    """One for the first series of each drawn chart. Gives their pictures."""
    draw = [sys.executable, str(Path(__file__).with_name("make_corpus.py")), str(folder / "charts")]
    subprocess.run([*draw, "--per-family=6", "--seed=8"], check=True, stdout=subprocess.DEVNULL)
    pictures: list[Path] = []
    for path in sorted(folder.glob("charts/*/case.json"), key=lambda path: path.parent.name[::-1]):
        case = json.loads(path.read_text())
        picture = path.with_name(case["image"])
        if picture.suffix in (".png", ".jpg") and len(pictures) < COUNT:
            project = folder / "projects" / f"{path.parent.name}.ron"
            words = score.guided_words(case, case["series"][0], picture)
            subprocess.run([binary, *words, f"--save={project}"], check=False, capture_output=True)
            pictures += [picture] * project.exists()
    return pictures


def check_once(words: list[str]) -> float:
    began = time.perf_counter()
    subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--runs", type=int, default=7)
    args = parser.parse_args()
    binary = os.path.abspath(args.binary)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "projects").mkdir()
        pictures = make_projects(binary, Path(folder))
        words = [binary, "check", f"{folder}/projects"]
        print(subprocess.run(words, check=True, capture_output=True, text=True).stdout.splitlines()[-1])
        rounds = [
            (check_once(words), check_once([*words, "--jobs=1"]), sum(map(decode_once, pictures)))
            for _ in range(args.runs)
        ]
    ours, alone, pillow = (statistics.median(column) for column in zip(*rounds))
    print(f"Pillow {pillow:.2f} s; unplot {ours:.2f} s, ratio {ours / pillow:.2f}; "
          f"on one core {alone:.2f} s, ratio {alone / pillow:.2f}")  # fmt: skip


if __name__ == "__main__":
    main()
