"""What each key of the point table costs with 100,000 points, beside the same key with 100.

    cargo build --release && python3 benches/table_speed.py [--unplot PROGRAM]

The figures are medians of the drawing thread's processor time, from the key to its frame, at 200 x 50 cells. It needs Linux.
"""

import argparse
import statistics
import subprocess
import tempfile
from pathlib import Path

from terminal import ROOT, Terminal

COUNTS = (100, 100_000)
CALIBRATION = ["--x-ref=100.5,480.5=0", "--x-ref=760.5,480.5=10", "--y-ref=100.5,480.5=0", "--y-ref=100.5,40.5=100"]
ACTIONS = {"next row": "j", "next page": "\x1b[6~", "delete": "d", "undo": "u", "type a value": "5\r", "reorder": "<"}


def measure(program: str, count: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as home:
        project = str(Path(home) / "points.ron")
        marks = ["--start=133.5,410.5", "--end=727.5,225.3", f"--points=count={count}", "--save", project]
        trace = [program, "trace", str(ROOT / "samples/example.png"), *CALIBRATION, *marks]
        subprocess.run(trace, check=True, stdout=subprocess.DEVNULL)
        with Terminal([program, project, "--display=half-blocks"], home) as terminal:
            terminal.settle()
            terminal.send(";d")
            terminal.settle()
            return {name: statistics.median(cost(terminal, keys) for _ in range(11)) for name, keys in ACTIONS.items()}


def cost(terminal: Terminal, keys: str) -> float:
    before = terminal.processor_seconds()
    terminal.send(keys)
    terminal.read_until(timeout=2)
    terminal.drain(0.1)
    return 1000 * (terminal.processor_seconds() - before)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--unplot", default=str(ROOT / "target/release/unplot"))
    program = parser.parse_args().unplot
    results = [measure(program, count) for count in COUNTS]
    print(f"{'ms':14}" + "".join(f"{count:>10,}" for count in COUNTS))
    for name in ACTIONS:
        print(f"{name:14}" + "".join(f"{result[name]:10.1f}" for result in results))


if __name__ == "__main__":
    main()
