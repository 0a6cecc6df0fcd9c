#!/usr/bin/env python3
"""Times DTC beside this CPython on the same programs, and checks that both give the same result.

    cargo build --release && python3 benches/dtc_speed.py

Each figure is the least CPU time of several runs, less that of starting the interpreter. The exit status is 1 if DTC is slower.
"""

import argparse
import resource
import subprocess
import sys
from pathlib import Path

# Name, DTC, Python. Python's loops are in functions and use range, which is its fastest way.
PROGRAMS = [
    (
        "recursive calls: fib(35)",
        "function fib(n) { if(n < 2) return n; return fib(n - 1) + fib(n - 2); } fib(35)",
        "def fib(n):\n if n < 2: return n\n return fib(n - 1) + fib(n - 2)\nprint(fib(35))",
    ),
    (
        "integer loop, locals",
        "function f() { local t = 0; for(local i = 0; i < 20000000; i++) t += i % 7 * 3; return t; } f()",
        "def f():\n t = 0\n for i in range(20000000): t += i % 7 * 3\n return t\nprint(f())",
    ),
    (
        "integer loop, undeclared",
        "function f() { t = 0; for(i = 0; i < 20000000; i++) t += i % 7 * 3; return t; } f()",
        "def f():\n t = 0\n for i in range(20000000): t += i % 7 * 3\n return t\nprint(f())",
    ),
    (
        "integer loop, top level",
        "t = 0; for(i = 0; i < 20000000; i++) t += i % 7 * 3; t",
        "t = 0\nfor i in range(20000000): t += i % 7 * 3\nprint(t)",
    ),
]


def cpu_seconds(command: list[str], runs: int) -> tuple[float, str]:
    times, output = [], ""
    for _ in range(runs):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        times.append(after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)
    return min(times), output


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--unplot", default=str(Path(__file__).parent.parent / "target/release/unplot"))
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    dtc, python = [arguments.unplot, "dtc", "--no-library", "-e"], [sys.executable, "-c"]
    dtc_start, python_start = (cpu_seconds([*command, "0"], arguments.runs)[0] for command in (dtc, python))
    print(f"{'':28}{'DTC':>8}{'CPython ' + sys.version.split()[0]:>17}{'ratio':>8}")
    slower = False
    for name, dtc_code, python_code in PROGRAMS:
        dtc_time, dtc_output = cpu_seconds([*dtc, "setRuntime(60); " + dtc_code], arguments.runs)
        python_time, python_output = cpu_seconds([*python, python_code], arguments.runs)
        if dtc_output != python_output:
            sys.exit(f"{name}: DTC gives {dtc_output!r} and Python {python_output!r}")
        dtc_time, python_time = dtc_time - dtc_start, python_time - python_start
        slower |= dtc_time > python_time
        print(f"{name:28}{dtc_time:7.2f}s{python_time:16.2f}s{dtc_time / python_time:8.2f}")
    return int(slower)


if __name__ == "__main__":
    sys.exit(main())
