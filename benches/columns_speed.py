#!/usr/bin/env python3
"""Time `unplot columns` beside mawk on a million rows, and check that both give the same numbers.

Usage: columns_speed.py [--binary PATH] [--runs N]
"""

import argparse
import math
import random
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROWS = 1_000_000
# Name, unplot's expressions, awk's program. Awk prints six digits, and unplot all.
JOBS = [
    ("pick columns", ["s3", "s1"], "{ print $3, $1 }"),
    ("arithmetic", ["x1 + x2", "x3 * x4 / 2"], "{ print $1 + $2, $3 * $4 / 2 }"),
    ("the same to 6 digits", ["x1 + x2", "x3 * x4 / 2", "--digits=6"], "{ print $1 + $2, $3 * $4 / 2 }"),
    ("functions", ["sqrt(x2)", "ln(x3 + 1) * sin(x4)"], "{ print sqrt($2), log($3 + 1) * sin($4) }"),
    ("running sum", ["y1 + x2"], "{ sum += $2; print sum }"),
    ("filter", ["x2 > 90 ? INPUT : SKIP"], "$2 > 90"),
    ("total only", ["y1 + x2;", "--end=y1"], "{ sum += $2 } END { print sum }"),
]


def run_once(words: list[str], table: Path, result: Path) -> float:
    with table.open() as source, result.open("w") as out:
        began = time.perf_counter()
        subprocess.run(words, stdin=source, stdout=out, check=True)
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    draw = random.Random(1).uniform
    with tempfile.TemporaryDirectory() as folder:
        table, ours, theirs = (Path(folder, name) for name in ("table", "ours", "theirs"))
        table.write_text("".join(f"{n} {draw(0, 100):.3f} {draw(0, 9):.4f} {draw(-5, 5):.2f}\n" for n in range(ROWS)))
        for name, expressions, program in JOBS:
            unplot, mawk = [args.binary, "columns", *expressions], ["mawk", "-v", "OFS=\t", program]
            rounds = [(run_once(unplot, table, ours), run_once(mawk, table, theirs)) for _ in range(args.runs)]
            pairs = zip(ours.read_text().split(), theirs.read_text().split(), strict=True)
            if not all(math.isclose(float(a), float(b), rel_tol=2e-5) for a, b in pairs):
                raise SystemExit(f"{name}: the results differ")
            own, peer = (statistics.median(column) for column in zip(*rounds))
            print(f"{name:22} unplot {own:.2f} s, mawk {peer:.2f} s, ratio {own / peer:.2f}", flush=True)


if __name__ == "__main__":
    main()
