#!/usr/bin/env python3
"""Reads the labelled words of journal figures, each cut out by its true box, with unplot and with Tesseract.

Usage: words.py FOLDER [--binary PATH] [--sample N]

unplot gets the cuts of a figure pasted apart on a blank page. Tesseract gets a seeded sample of the same cuts, three times
as large, and turned level by their shape. A word is right by journal.py's `same_text`.
"""

from __future__ import annotations

import argparse
import csv
import json
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random

import numpy as np
from journal import same_text
from PIL import Image, ImageDraw, ImageOps

ROLES = {"tick_label": "tick labels", "axis_title": "titles", "legend_label": "legend entries"}
GAP, PAGE_WIDTH = 36, 900


@dataclass
class Cut:
    role: str
    text: str
    image: Image.Image
    turn: float  # in degrees, anticlockwise
    is_read: bool = False


def cuts(path: Path) -> list[Cut]:
    figure, found = Image.open(path.with_suffix(".jpg")).convert("RGB"), []
    for word in json.loads(path.read_text())["words"]:
        corners = np.array(word["corners"], float)
        (left, top), (right, bottom) = np.floor(corners.min(0)).clip(0), np.minimum(np.ceil(corners.max(0)) + 1, figure.size)
        if word["role"] not in ROLES or not word["text"].strip() or right <= left or bottom <= top:
            continue
        cut = figure.crop((left, top, right, bottom))
        mask = Image.new("L", cut.size)
        ImageDraw.Draw(mask).polygon([(x - left, y - top) for x, y in corners], 255, 255, 2)
        # A tinted ground would show as a box on the page.
        ground = np.percentile(np.asarray(cut).reshape(-1, 3), 75, axis=0).clip(128)
        white = Image.fromarray((np.asarray(cut) * (255 / ground)).clip(0, 255).astype(np.uint8))
        across, down = max(corners[1] - corners[0], corners[2] - corners[1], key=lambda side: float(np.hypot(*side)))
        turn = float(np.degrees(np.arctan2(-down, across)) + 80) % 180 - 80 if len(word["text"]) > 2 else 0
        found.append(Cut(word["role"], word["text"], Image.composite(white, Image.new("RGB", cut.size, "white"), mask), turn))
    return found


def read_by_unplot(binary: str, own: list[Cut], folder: Path) -> None:
    boxes, x, y, bottom = {}, GAP, GAP, GAP
    for index in sorted(range(len(own)), key=lambda at: own[at].image.height):
        width, height = own[index].image.size
        if x + width > PAGE_WIDTH:
            x, y = GAP, bottom + GAP // 2
        boxes[index], x, bottom = (x, y, x + width, y + height), x + width + GAP, max(bottom, y + height)
    page = Image.new("RGB", (max(box[2] for box in boxes.values()) + GAP, bottom + GAP), "white")
    for index, box in boxes.items():
        page.paste(own[index].image, box[:2])
    page.save(folder / "page.png", compress_level=1)
    regions = ["--within={},{}:{},{}".format(*boxes[index]) for index in range(len(own))]
    done = subprocess.run([binary, "words", str(folder / "page.png"), *regions], capture_output=True, text=True, check=True)
    for cut, row in zip(own, csv.DictReader(done.stdout.splitlines()), strict=True):
        cut.is_read = same_text(cut.text, row["text"])


def read_by_tesseract(sample: list[Cut], folder: Path) -> list[bool]:
    for index, cut in enumerate(sample):
        large = ImageOps.scale(cut.image, 3).rotate(-cut.turn, Image.Resampling.BICUBIC, True, fillcolor="white")
        ImageOps.expand(large, 20, "white").save(folder / f"{index}.png", compress_level=1)
    (folder / "list").write_text("".join(f"{folder / f'{index}.png'}\n" for index in range(len(sample))))
    command = ["tesseract", str(folder / "list"), "-", "--psm", "6"]
    pages = subprocess.run(command, capture_output=True, text=True, check=True, env=os.environ | {"OMP_THREAD_LIMIT": "1"}).stdout.split("\f")
    return [same_text(cut.text, page) for cut, page in zip(sample, pages)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--sample", type=int, default=250, help="how many words of each role Tesseract gets")
    args = parser.parse_args()
    everything: list[Cut] = []
    with tempfile.TemporaryDirectory() as folder:
        for own in filter(None, map(cuts, sorted(args.folder.glob("*.json")))):
            read_by_unplot(args.binary, own, Path(folder))
            everything += own
        print(f"{'':16}{'words':>7}{'unplot':>8}{'sample':>8}{'unplot':>8}{'Tesseract':>11}")
        for role, name in ROLES.items():
            own = [cut for cut in everything if cut.role == role]
            sample = Random(1).sample(own, min(args.sample, len(own)))
            shares = [100 * np.mean(hits) for hits in ([cut.is_read for cut in own], [cut.is_read for cut in sample], read_by_tesseract(sample, Path(folder)))]
            print(f"{name:16}{len(own):7}{shares[0]:8.1f}{len(sample):8}{shares[1]:8.1f}{shares[2]:11.1f}")


if __name__ == "__main__":
    main()
