#!/usr/bin/env python3
"""Give unplot the true calibration of figures from journals, and that calibration spoiled, and count what `check` doubts.

Usage: audit.py FOLDER [--binary PATH] [--every N] [--verbose]
FOLDER holds figures in the form that journal.py takes. Each gets its true calibration, and one that is spoiled in each way.
A fault is named if a warning names the spoiled reference, or for a wrong scale the axis.
"""

from __future__ import annotations

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

Json = dict[str, Any]

FAULTS = ("digit", "sign", "wrong tick", "pixels off", "swapped", "scale")
ACCUSATION = re.compile(r"reference [XY]\d is|axis are on a|axis is broken or|seen in perspective")


def spoiled(axis: Json, fault: str, rng: random.Random) -> tuple[Json, str] | None:
    """The axis with this fault, and the pattern of the warning that names it, in which @ stands for X or Y."""
    ticks, scale = [list(tick) for tick in axis["ticks"]], axis["scale"]
    index = rng.choice([i for i in (0, 1) if ticks[i][1] != 0 or fault not in ("digit", "sign")])
    own, other = ticks[index], ticks[1 - index]
    pattern = f"reference @{index + 1} is"
    if fault == "digit":
        own[1] *= rng.choice([10, 0.1])
    elif fault == "sign":
        own[1] *= -1
    elif fault == "wrong tick":
        # The truth has only the outer ticks. The next is one round step further in.
        span = abs(np.log10(own[1] / other[1]) if scale == "log" else own[1] - other[1])
        steps = [factor * 10.0 ** (np.floor(np.log10(span)) + power) for power in (-1, 0) for factor in (1, 2, 2.5, 5)]
        counts = [round(span / step) for step in steps if abs(span / step - round(span / step)) < 1e-6]
        own[0] += (other[0] - own[0]) / next((count for count in counts if 2 <= count <= 10), 4)
    elif fault == "pixels off":
        own[0] += rng.choice([-1, 1]) * rng.uniform(3, 6)
    elif fault == "swapped":
        own[1], other[1], pattern = other[1], own[1], "reference @[12] is"
    elif scale == "log":
        scale, pattern = "linear", "the @ axis are on a log"
    else:
        return None
    # unplot refuses these outright.
    is_refused = own[1] == other[1] or scale == "log" and own[1] * other[1] <= 0
    return None if is_refused else ({"scale": scale, "ticks": ticks}, pattern)


def project(image: Path, size: tuple[int, int], case: Json, calibrations: list[Json]) -> str:
    """With each calibration's references along the bottom and the left of the plot. An axis of categories is left open."""
    left, _, _, bottom = case["plot"]

    def text(index: int, axes: Json) -> str:
        logs = "".join(key for key in axes if axes[key]["scale"] == "log")
        fields = [f'name: "c{index}"', 'axes: "{}"'.format({"": "linear", "xy": "loglog"}.get(logs, f"log{logs}"))]
        for key, axis in axes.items():
            places = [((at, bottom) if key == "x" else (left, at), value) for at, value in axis["ticks"]]
            fields.append(f"{key}_refs: (" + ", ".join(f'(at: ({x:f}, {y:f}), value: "{v:.12g}")' for (x, y), v in places) + ")")
        return f"({', '.join(fields)})"

    picture = f'(path: {json.dumps(str(image.resolve()))}, hash: "", size: (width: {size[0]}, height: {size[1]}))'
    return f"(version: 1, picture: {picture}, calibrations: [{', '.join(map(text, range(99), calibrations))}], series: [()])"


def findings(binary: str, path: Path, case: Json, calibrations: list[Json]) -> list[str]:
    with Image.open(path.with_suffix(".jpg")) as image, tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "figure.ron")
        file.write_text(project(path.with_suffix(".jpg"), image.size, case, calibrations))
        done = subprocess.run([binary, "check", "--format=json", file], capture_output=True, text=True, check=False)
    return [finding["text"] for finding in json.loads(done.stdout)["projects"][0]["findings"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth figure")
    parser.add_argument("--verbose", action="store_true", help="list each miss")
    args = parser.parse_args()
    tried, hits = Counter[str](), Counter[str]()
    for path in sorted(args.folder.glob("*.json"))[:: args.every]:
        case, rng = json.loads(path.read_text()), random.Random(path.stem)
        true = {key: case["series"][0][key] for key in "xy" if key in case["series"][0]}
        faults = []
        for fault in FAULTS if true else ():
            keys = rng.sample(sorted(true), len(true))
            tries = ((key, spoiled(true[key], fault, rng)) for key in keys)
            faults += [(fault, true | {key: it[0]}, it[1].replace("@", key.upper())) for key, it in tries if it][:1]
        # The true one comes first, so nothing that is read for the others bears on it.
        said = findings(args.binary, path, case, [true, *(axes for _, axes, _ in faults)])
        accused = [text for text in said if text.startswith("c0: ") and ACCUSATION.search(text)]
        outcomes = {"true, accused": bool(accused), "true, not all compared": any("c0 was not compared" in it for it in said)}
        for index, (fault, _, pattern) in enumerate(faults, 1):
            outcomes[fault] = any(text.startswith(f"c{index}: ") and re.search(pattern, text) for text in said)
        tried.update(outcomes.keys())
        hits.update(name for name, is_hit in outcomes.items() if is_hit)
        misses = [name for name, is_hit in outcomes.items() if is_hit != (name in FAULTS)]
        if args.verbose and misses:
            print(f"{path.stem:14}{'; '.join(misses + accused)}")
    tried["all faults"], hits["all faults"] = (sum(counts[fault] for fault in FAULTS) for counts in (tried, hits))
    for name in (*FAULTS, "all faults", "true, accused", "true, not all compared"):
        print(f"{name:24}{hits[name]:5} of {tried[name]:4}{100 * hits[name] / max(tried[name], 1):7.1f}%")


if __name__ == "__main__":
    main()
