#!/usr/bin/env python3
"""Compare unplot's reading of other digitizers' projects with the numbers that their own programs gave.

Usage: foreign.py FOLDER [--binary PATH]

FOLDER is searched for DataThief's NAME.dtf with its export NAME.txt, Engauge's NAME.dig with its export of raw points
NAME.csv, and WebPlotDigitizer's .json and .tar, which hold their own values.
"""

from __future__ import annotations

import argparse
import csv
import json
import math
import subprocess
import sys
import tarfile
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from scipy.ndimage import map_coordinates
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

Series = list[dict[str, Any]]
# WebPlotDigitizer prints every digit of a float, the noise of its arithmetic included.
WPD_SHARE = 1e-9
LEAST_ON_LINE = 0.95


@dataclass
class Verdict:
    is_right: bool
    count: int
    remark: str = ""


def printed(text: str) -> tuple[float, float]:
    """A value, and half a unit of its last digit. Engauge cuts the fraction off a time."""
    if ":" in text:
        return datetime.strptime(text, "%m/%d/%Y %H:%M:%S").replace(tzinfo=UTC).timestamp() * 1e3 + 500, 500.0
    return float(text), 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)


def wrong_rows(theirs: list[list[str]], ours: list[tuple[float, float]]) -> int:
    """How many rows have no point of their own that rounds to them. Their programs may sort them."""
    values, halves = np.moveaxis(np.array([[printed(cell) for cell in row] for row in theirs]), 2, 0)
    # unplot's own last digit, which decides a tie.
    slack = 1e-11 * np.abs(values).max(axis=0) * (halves > 1e-9 * np.abs(values).max(axis=0)) + 1e-15
    is_off = (np.abs(values[:, None] - np.array(ours)[None]) > (halves * 1.000001 + slack)[:, None]).any(axis=2)
    return int(is_off[linear_sum_assignment(is_off)].sum()) + abs(len(theirs) - len(ours))


def engauge(path: Path, series: Series) -> Verdict:
    curves: list[list[list[str]]] = []
    for row in csv.reader(path.with_suffix(".csv").read_text().splitlines()):
        if row and row[0] == "x":
            curves.append([])
        elif row:
            curves[-1].append(row)
    curves = [curve for curve in curves if curve]
    # Engauge exports one coordinate system only.
    series = [it for it in series if "(axes " not in it["name"] or "(axes 1)" in it["name"]]
    first, second = ("y", "x") if 'TypeString="Polar"' in path.read_text() else ("x", "y")
    wrong = sum(wrong_rows(curve, [(it[first], it[second]) for it in own["points"]]) for curve, own in zip(curves, series))
    return Verdict(wrong == 0 and len(curves) == len(series), sum(map(len, curves)), f"{wrong} differ, {len(curves)} of {len(series)} series")


def webplotdigitizer(path: Path, series: Series) -> Verdict:
    if path.suffix == ".tar":
        with tarfile.open(path) as archive:
            member = archive.extractfile(next(name for name in archive.getnames() if name.endswith("wpd.json")))
            assert member
            project = json.load(member)
    else:
        project = json.loads(path.read_text())
    datasets = [it for it in project.get("datasetColl") or project["wpd"]["dataSeries"] if it["data"]]
    worst = 0.0
    for dataset, own in zip(datasets, series, strict=True):
        assert dataset["name"] == own["name"]
        for datum, point in zip(dataset["data"], own["points"], strict=True):
            ours = [point["y"]] if len(datum["value"]) == 1 else [point["x"], point["y"]]
            for axis, (a, b) in enumerate(zip(datum["value"], ours)):
                sizes = sorted(abs(other["value"][axis]) for other in dataset["data"])
                worst = max(worst, abs(a - b) / max(abs(a), sizes[len(sizes) // 2]))
    return Verdict(worst <= WPD_SHARE, sum(len(it["data"]) for it in datasets), f"at most {worst:.0e} of the value apart")


def line_width(picture: Path, path: np.ndarray) -> float:
    """The median width of the ink across a path, between the places where its colour is half gone."""
    with Image.open(picture) as image:
        colors = np.asarray(Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")))
    steps, widths = np.arange(0, 30, 0.1), []
    for index in range(3, len(path) - 3, max(1, len(path) // 200)):
        way = path[index + 3] - path[index - 3]
        width = 0.0
        for normal in np.array([[-way[1], way[0]], [way[1], -way[0]]]) / max(float(np.hypot(*way)), 1e-9):
            places = (path[index] - 0.5 + steps[:, None] * normal).T[::-1]
            profile = np.array([map_coordinates(colors[..., it], places, float, order=1, mode="nearest") for it in range(3)])
            change = np.abs(profile - profile[:, :1]).max(axis=0)
            width += steps[np.argmax(change >= change.max() / 2)]
        widths.append(width)
    return float(np.median(widths))


def distances_to(path: np.ndarray, points: np.ndarray) -> np.ndarray:
    dense = np.concatenate([np.linspace(a, b, int(math.dist(a, b) * 10) + 2) for a, b in pairwise(path)])
    return np.asarray(KDTree(dense).query(points)[0])


def datathief(path: Path, series: Series) -> Verdict:
    rows = [line.split(", ") for line in path.with_suffix(".txt").read_text().splitlines()[1:]]
    records = [line.split("\t") for line in path.read_text().splitlines()]
    fields = {record[0]: record[1:] for record in records}
    points = series[0]["points"]
    if fields["continuous"] == ["0"]:
        wrong = wrong_rows(rows, [(it["x"], it["y"]) for it in points])
        return Verdict(wrong == 0, len(rows), f"{wrong} differ")

    def plane(pairs: Any) -> np.ndarray:
        logs = [f"log {axis}" in fields["axis"][0].lower() for axis in "xy"]
        return np.array([[*(math.log10(float(it)) if is_log else float(it) for it, is_log in zip(pair, logs)), 1.0] for pair in pairs])

    marks = np.array([record[1:3] for record in records if record[0] == "point"][3:6], dtype=float)
    to_pixels = np.linalg.solve(plane(zip(fields["refs"][0:6:2], fields["refs"][1:6:2])), marks)
    ours = plane((it["x"], it["y"]) for it in points) @ to_pixels
    theirs = plane(rows) @ to_pixels
    distances = distances_to(ours, theirs)
    width = line_width(path.with_name(fields["file"][0].replace("\\", "/").split("/")[-1]), ours)
    share = float(np.mean(distances <= width))
    # A trace that wanders all over the picture would pass all their points too.
    back = float(np.mean(distances_to(theirs, ours) <= width))
    remark = f"{share:.1%} within {width:.1f} px, median {np.median(distances):.2f} px; {back:.1%} of ours on theirs"
    return Verdict(min(share, back) >= LEAST_ON_LINE, len(rows), remark)


JUDGES: dict[str, Callable[[Path, Series], Verdict]] = {".dtf": datathief, ".dig": engauge, ".json": webplotdigitizer, ".tar": webplotdigitizer}
EXPORTS = {".dtf": ".txt", ".dig": ".csv"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", default="target/release/unplot")
    args = parser.parse_args()
    verdicts = []
    for path in sorted(path for path in args.folder.rglob("*") if path.suffix in JUDGES):
        done = subprocess.run([args.binary, "export", path, "--format", "json"], capture_output=True, text=True, check=False)
        last_word = "".join(done.stderr.splitlines()[-1:])
        if not path.with_suffix(EXPORTS.get(path.suffix, path.suffix)).exists():
            print(f"{'-':5} {path.name}: no export to compare; status {done.returncode} {last_word}")
            continue
        verdict = Verdict(False, 0, last_word) if done.returncode else JUDGES[path.suffix](path, json.loads(done.stdout)["series"])
        print(f"{'right' if verdict.is_right else 'WRONG'} {path.name}: {verdict.count} points, {verdict.remark}", flush=True)
        verdicts.append(verdict)
    right = sum(verdict.is_right for verdict in verdicts)
    print(f"{right} of {len(verdicts)} projects are right")
    sys.exit(right < len(verdicts) or not verdicts)


if __name__ == "__main__":
    main()
