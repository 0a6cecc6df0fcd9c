#!/usr/bin/env python3
"""Compares the values and standard errors of `unplot fit` with those of SciPy's curve_fit, on made-up data.

    cargo build --release && python3 benches/fit_accuracy.py

SciPy gets exact derivatives, its tightest tolerances and the true values to start from. unplot starts a tenth away, or
finds its own start for a ready-made model. The exit status is 1 if any number agrees to fewer than five digits.
"""

import argparse
import json
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy import cos, exp
from numpy.typing import NDArray
from scipy.optimize import curve_fit

Array = NDArray[Any]
WANTED_DIGITS = 5
POINTS = 24


@dataclass
class Problem:
    name: str
    model: str
    function: Callable[..., Array]
    true: dict[str, float]
    span: tuple[float, float]
    noise: float
    """As a share of the range of Y."""
    errors: str = "none"
    """Or "scaled" or "absolute", for points with error bars."""
    start: dict[str, float] | None = None
    """Where a tenth away is too far."""

    def is_ready_made(self) -> bool:
        return "*" not in self.model


def polynomial(x: Array, *coefficients: float) -> Array:
    return np.asarray(np.polyval(coefficients[::-1], x))


def peak(x: Array, a: float, mu: float, sigma: float, c: float = 0) -> Array:
    return np.asarray(a * exp(-0.5 * ((x - mu) / sigma) ** 2) + c)


def powers(*coefficients: float) -> dict[str, float]:
    return {f"c{power}": value for power, value in enumerate(coefficients)}


EASY = [
    Problem("line", "line", polynomial, powers(2, 0.5), (0, 10), 0.03),
    Problem("cubic, weighted", "polynomial:3", polynomial, powers(1, -2, 0.5, 0.3), (-3, 3), 0.02, "scaled"),
    Problem("decay", "exponential+c", lambda x, a, b, c: a * exp(b * x) + c, {"a": 8, "b": -0.6, "c": 1}, (0, 9), 0.02),
    Problem("power, weighted", "power", lambda x, a, b: a * x**b, {"a": 3, "b": 1.7}, (0.5, 20), 0.01, "scaled"),
    Problem("peak, absolute errors", "gaussian", peak, {"a": 5, "mu": 2, "sigma": 0.7}, (0, 5), 0.03, "absolute"),
    Problem("growth", "logistic", lambda x, a, k, x0: a / (1 + exp(-k * (x - x0))), {"a": 90, "k": 0.8, "x0": 6}, (0, 14), 0.02),
    Problem(
        "saturation, weighted",
        "v * x / (k + x)",
        lambda x, v, k: v * x / (k + x),
        {"v": 210, "k": 0.07},
        (0.02, 1.1),
        0.03,
        "scaled",
    ),
    Problem(
        "damped wave, absolute errors",
        "a * exp(-x / t) * cos(w * x + p)",
        lambda x, a, t, w, p: a * exp(-x / t) * cos(w * x + p),
        {"a": 4, "t": 3, "w": 1.5, "p": 0.6},
        (0, 8),
        0.02,
        "absolute",
    ),
]

ILL_CONDITIONED = [
    Problem(
        "three decays",
        "a * exp(-p * x) + b * exp(-q * x) + c * exp(-r * x)",
        lambda x, a, p, b, q, c, r: a * exp(-p * x) + b * exp(-q * x) + c * exp(-r * x),
        {"a": 0.1, "p": 1, "b": 0.9, "q": 3, "c": 1.5, "r": 5},
        (0, 1.2),
        1e-6,
    ),
    Problem(
        "thermistor",
        "a * exp(b / (x + c))",
        lambda x, a, b, c: a * exp(b / (x + c)),
        {"a": 0.006, "b": 6200, "c": 345},
        (50, 125),
        1e-4,
    ),
    Problem(
        "power of a shifted X",
        "a * (b + x) ** (-1 / c)",
        lambda x, a, b, c: a * (b + x) ** (-1 / c),
        {"a": -2500, "b": 47, "c": 0.93},
        (7, 13),
        1e-4,
    ),
    Problem(
        "ratio of cubics",
        "(a + b * x + c * x ** 2 + d * x ** 3) / (1 + p * x + q * x ** 2 + r * x ** 3)",
        lambda x, a, b, c, d, p, q, r: polynomial(x, a, b, c, d) / polynomial(x, 1, p, q, r),
        {"a": 1300, "b": 1500, "c": 580, "d": 75, "p": 0.97, "q": 0.4, "r": 0.05},
        (-3, 2.2),
        1e-3,
    ),
    Problem(
        "overlapping peaks",
        "a * exp(-0.5 * ((x - m) / s) ** 2) + b * exp(-0.5 * ((x - n) / t) ** 2)",
        lambda x, a, m, s, b, n, t: peak(x, a, m, s) + peak(x, b, n, t),
        {"a": 5, "m": -0.5, "s": 1, "b": 3, "n": 0.8, "t": 1.1},
        (-4, 4),
        1e-4,
    ),
    Problem("degree 7 away from zero", "polynomial:7", polynomial, powers(9, 8, 7, 6, 5, 4, 3, 0.2), (-9, -3), 1e-3),
    Problem(
        "parabola in years",
        "c0 + c1 * x + c2 * x ** 2",
        polynomial,
        powers(48000, -49, 0.0126),
        (1990, 2020),
        0.01,
        "scaled",
    ),
    Problem("growth in years", "exponential", lambda x, a, b: a * exp(b * x), {"a": 1e-24, "b": 0.03}, (1950, 2020), 0.01),
    Problem(
        "charges and nanoseconds",
        "q * exp(-x / t) + c",
        lambda x, q, t, c: q * exp(-x / t) + c,
        {"q": 1.6e-19, "t": 3e-9, "c": 2e-20},
        (0, 1e-8),
        0.01,
    ),
    Problem(
        "narrow line far from zero",
        "a * exp(-0.5 * ((x - mu) / sigma) ** 2) + c",
        peak,
        {"a": 40, "mu": 1e6, "sigma": 1.5, "c": 3},
        (1e6 - 6, 1e6 + 6),
        0.02,
        start={"a": 30, "mu": 1e6 + 1, "sigma": 1, "c": 0},
    ),
]


def make_case(problem: Problem, seed: int) -> dict[str, Any]:
    """The table, the arguments of `unplot fit`, and what SciPy makes of the same numbers."""
    random, true = np.random.default_rng(seed), list(problem.true.values())
    x = np.linspace(*problem.span, POINTS)
    y = problem.function(x, *true)
    errors = problem.noise * np.ptp(y) * (np.ones(POINTS) if problem.errors == "none" else random.uniform(0.5, 2, POINTS))
    columns = [x, y + random.normal(0, errors)] + ([] if problem.errors == "none" else [errors])
    rows = [",".join(f"{cell:.9g}" for cell in row) for row in zip(*columns, strict=True)]
    x, y, *sigma = np.loadtxt(rows, delimiter=",", unpack=True)

    def jacobian(x: Array, *values: float) -> Array:
        # A complex step gives derivatives that are right to the last digit.
        steps = np.diag(np.abs(true) * 1e-30)
        return np.array([problem.function(x, *(values + 1j * step)).imag / step.sum() for step in steps]).T

    values, covariance = curve_fit(
        problem.function,
        x,
        y,
        true,
        sigma[0] if sigma else None,
        absolute_sigma=problem.errors == "absolute",
        jac=jacobian,
        xtol=1e-15,
        ftol=1e-15,
        maxfev=100_000,
    )
    start = problem.start or {name: value * (1.1, 0.9)[i % 2] for i, (name, value) in enumerate(problem.true.items())}
    arguments = ["--model", problem.model] + ["--absolute-errors"] * (problem.errors == "absolute")
    if not problem.is_ready_made():
        arguments += ["--start", ",".join(f"{name}={value:.9g}" for name, value in start.items())]
    results = zip(problem.true, values, np.sqrt(np.diag(covariance)), strict=True)
    return {
        "name": problem.name,
        "arguments": arguments,
        "table": "\n".join(["x,y,e1" if sigma else "x,y", *rows]),
        "parameters": {name: {"value": value, "error": error} for name, value, error in results},
    }


def digits_in_common(unplot: Path, case: dict[str, Any]) -> list[float]:
    """The fewest of any value, and of any standard error."""
    command = [str(unplot), "fit", "-", "--format", "json", *case["arguments"]]
    run = subprocess.run(command, input=case["table"], capture_output=True, text=True, check=False)
    if run.returncode != 0:
        print(f"{case['name']}: {run.stderr.strip()}", file=sys.stderr)
        return [0, 0]
    ours = json.loads(run.stdout)["parameters"]
    misses = [[ours[name][key] / it[key] - 1 for key in ("value", "error")] for name, it in case["parameters"].items()]
    return [float(-np.log10(max(miss, 1e-16))) for miss in np.abs(misses).max(axis=0)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--unplot", type=Path, default=Path("target/release/unplot"))
    parser.add_argument("--sets", type=int, default=20, help="sets of data for each problem")
    parser.add_argument("--write-cases", type=Path, metavar="FILE", help="only write tests/cli/fitting.jsonl")
    options = parser.parse_args()
    if options.write_cases:
        cases = [json.dumps(make_case(problem, 0)) + "\n" for problem in EASY + ILL_CONDITIONED]
        options.write_cases.write_text("".join(cases))
        return 0
    fewest = np.inf
    for title, problems in [("Easy", EASY), ("Ill-conditioned", ILL_CONDITIONED)]:
        print(f"{title:32} values  errors")
        for problem in problems:
            digits = [digits_in_common(options.unplot, make_case(problem, seed)) for seed in range(options.sets)]
            of_values, of_errors = np.min(digits, axis=0)
            print(f"  {problem.name:30} {of_values:6.1f}  {of_errors:6.1f}")
            fewest = min(fewest, of_values, of_errors)
    return int(fewest < WANTED_DIGITS)


if __name__ == "__main__":
    sys.exit(main())
