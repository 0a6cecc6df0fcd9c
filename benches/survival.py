#!/usr/bin/env python3
"""Draws simulated trials, rebuilds their patients with `unplot survival`, and compares both in R's survival package.

    cargo build --release && python3 benches/survival.py [--trials 50] [--typed] [--keep FOLDER]

Needs Rscript with that package (Debian: r-cran-survival). A trial that is not rebuilt counts as wholly wrong. The exit status is 1
unless the median error of the hazard ratio is under 2%, and the curves are within 0.005 of the true ones on average.
"""

import argparse
import csv
import io
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

Array = NDArray[Any]
ARMS = ("Control", "Treatment")
MOST_RATIO_ERROR, MOST_CURVE_ERROR = 0.02, 0.005

# For each trial: the error of Cox's hazard ratio, and the mean distance between the Kaplan-Meier curves over the true follow-up.
COMPARISON = """
library(survival)
all <- read.csv(commandArgs(TRUE)[1])
ratio <- function(rows) exp(coef(coxph(Surv(time, event) ~ series, rows)))
level <- function(rows, times) { fit <- survfit(Surv(time, event) ~ 1, rows); stepfun(fit$time, c(1, fit$surv))(times) }
for (trial in split(all, all$trial)) {
  true <- trial[trial$source == "true", ]; rebuilt <- trial[trial$source == "rebuilt", ]
  misses <- sapply(split(true, true$series), function(arm) {
    times <- seq(0, max(arm$time), length.out = 1000)
    mean(abs(level(arm, times) - level(rebuilt[rebuilt$series == arm$series[1], ], times)))
  })
  cat(trial$trial[1], abs(ratio(rebuilt) / ratio(true) - 1), mean(misses), "\\n")
}
"""


@dataclass
class Arm:
    name: str
    times: Array  # rising
    events: Array

    def levels(self) -> Array:
        return np.cumprod(1 - self.events / np.arange(len(self.times), 0, -1))

    def at_risk(self, time: float) -> int:
        return int((self.times >= time).sum())


def simulated(random: np.random.Generator) -> tuple[list[Arm], Array]:
    """Weibull times under proportional hazards, with staggered entry and dropouts. Also gives the times of the table."""
    length, shape, count = float(random.choice([24, 36, 60, 120])), random.uniform(0.8, 1.6), int(random.integers(50, 501))
    scale, entry = length * random.uniform(0.3, 1.2), random.uniform(0.2, 0.6)
    arms = []
    for name, hazard in zip(ARMS, (1, random.uniform(0.45, 0.9))):
        event = scale * (random.exponential(size=count) / hazard) ** (1 / shape)
        censoring = np.minimum(length * (1 - entry * random.random(count)), random.exponential(5 * length, count))
        order = np.argsort(np.minimum(event, censoring))
        arms.append(Arm(name, np.minimum(event, censoring)[order], (event < censoring)[order]))
    return arms, np.linspace(0, length, 7)


def draw(arms: list[Arm], ticks: Array, has_marks: bool, path: Path) -> None:
    figure = Figure((8, 6), 100)
    axes = figure.add_axes((0.17, 0.27, 0.79, 0.69))
    below = axes.get_xaxis_transform()
    axes.text(-0.19, -0.19, "Number at risk", transform=axes.transAxes, weight="bold")
    for row, arm in enumerate(arms):
        (line,) = axes.step(np.r_[0, arm.times], np.r_[1, arm.levels()], where="post", label=arm.name)
        if has_marks:
            axes.plot(arm.times[~arm.events], arm.levels()[~arm.events], "+", color=line.get_color())
        axes.text(-0.19, -0.25 - 0.06 * row, arm.name, transform=axes.transAxes, color=line.get_color())
        for tick in ticks:
            axes.text(tick, -0.25 - 0.06 * row, str(arm.at_risk(tick)), transform=below, ha="center")
    axes.set(xticks=ticks, xlim=(-0.02 * ticks[-1], 1.02 * ticks[-1]), ylim=(0, 1.03), xlabel="Time (months)", ylabel="Overall survival")
    axes.legend()
    figure.savefig(path)


def rebuilt(binary: str, picture: Path, flags: list[str]) -> list[list[str]]:
    """No rows unless both arms came back under their names."""
    done = subprocess.run([binary, "survival", str(picture), *flags], capture_output=True, text=True, check=False)
    rows = list(csv.reader(io.StringIO(done.stdout)))[1:]
    if done.returncode == 0 and {row[0] for row in rows} == set(ARMS):
        return rows
    print(f"{picture.name}: not rebuilt: {' '.join(done.stderr.split())[-200:]}")
    return []


def measure(options: argparse.Namespace, folder: Path) -> Array:
    """A row for each trial, with its two errors."""
    random, table = np.random.default_rng(options.seed), [["trial", "source", "series", "time", "event"]]
    for trial in range(options.trials):
        (arms, ticks), picture = simulated(random), folder / f"trial-{trial}.png"
        draw(arms, ticks, trial % 3 > 0, picture)
        typed = [["--series", arm.name, "--at-risk", ",".join(f"{tick:g}={arm.at_risk(tick)}" for tick in ticks)] for arm in arms]
        if rows := rebuilt(options.binary, picture, [word for flags in typed for word in flags if options.typed]):
            table += [[str(trial), "rebuilt", *row] for row in rows]
            table += [[str(trial), "true", arm.name, str(time), str(int(event))] for arm in arms for time, event in zip(arm.times, arm.events)]
    with (folder / "patients.csv").open("w", newline="") as file:
        csv.writer(file).writerows(table)
    (folder / "compare.R").write_text(COMPARISON)
    compared = subprocess.run(["Rscript", folder / "compare.R", folder / "patients.csv"], stdout=subprocess.PIPE, text=True, check=True)
    errors = np.ones((options.trials, 2))
    for number, ratio, curve in map(str.split, compared.stdout.splitlines()):
        errors[int(number)] = [1 if error == "NA" else float(error) for error in (ratio, curve)]
    return errors


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--binary", default="target/release/unplot")
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--typed", action="store_true", help="give the numbers at risk with --at-risk, and do not have them read")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the pictures and the patients there")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        ratios, curves = measure(options, folder).T
    print(f"{(curves < 1).sum()} of {options.trials} trials rebuilt")
    print(f"hazard ratio: median error {np.median(ratios):.2%}, largest {ratios.max():.2%}")
    print(f"curves: {curves.mean():.4f} from the true ones on average, {curves.max():.4f} in the worst trial")
    sys.exit(0 if np.median(ratios) < MOST_RATIO_ERROR and curves.mean() <= MOST_CURVE_ERROR else 1)


if __name__ == "__main__":
    main()
