#!/usr/bin/env python3
"""What the interface costs on a terminal of 200 x 50 cells: bytes, delay, idle work and backlog.

    cargo build --release && python3 benches/terminal.py [--unplot PROGRAM] [PICTURE]...

It plays the terminal itself, on a pseudo-terminal, and needs Linux. The exit status is 1 if a target is missed.
"""

import argparse
import fcntl
import os
import pty
import select
import signal
import struct
import sys
import tempfile
import termios
import time
import tty
from collections import deque
from pathlib import Path
from typing import Self

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
COLUMNS, ROWS, CELL = 200, 50, (9, 18)
FRAME_END = b"\x1b[?2026l"
STATUS_REQUEST, STATUS_ANSWER = b"\x1b[5n", b"\x1b[0n"
KITTY_ANSWERS = b"\x1b_Gi=31;OK\x1b\\\x1b_Gi=32;OK\x1b\\"
# Across the middle of the picture, over the curves, and along its bottom axis and left labels.
WALK = "h" * 50 + "j" * 16 + "l" * 90 + "k" * 30 + "h" * 96 + "j" * 14 + "l" * 56
TOUR = "+" + "l" * 20 + "+" + "\x01\x02" + "JJJJJJKKKKKK" + "+" + "\x03\x04" + "H" * 12 + "L" * 12 + "--" + "h" * 20 + "-"
PAN_KEYS = {"\x01": "\x1b[H", "\x02": "\x1b[F", "\x03": "\x1b[5~", "\x04": "\x1b[6~"}


class Terminal:
    """Runs a program, and answers its status requests as they arrive."""

    def __init__(self, command: list[str], home: str, answers: bool = True) -> None:
        self.answers, self.tail = answers, b""
        self.started = time.perf_counter()
        self.pid, self.fd = pty.fork()
        if self.pid == 0:
            tty.setraw(0)
            fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLUMNS, COLUMNS * CELL[0], ROWS * CELL[1]))
            environment = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "HOME": home, "PATH": os.defpath}
            os.execvpe(command[0], command, environment)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        os.close(self.fd)

    def send(self, keys: str) -> None:
        os.write(self.fd, PAN_KEYS.get(keys, keys).encode())

    def receive(self, timeout: float) -> bytes:
        return os.read(self.fd, 1 << 20) if select.select([self.fd], [], [], timeout)[0] else b""

    def answer(self, chunk: bytes) -> None:
        text, self.tail = self.tail + chunk, (self.tail + chunk)[1 - len(STATUS_REQUEST) :]
        if self.answers:
            kitty = KITTY_ANSWERS if b"a=q" in text else b""
            os.write(self.fd, kitty + STATUS_ANSWER * text.count(STATUS_REQUEST))

    def read_until(self, end: bytes = FRAME_END, timeout: float = 60) -> bytes:
        """All up to `end`, or up to a silence."""
        data = b""
        while end not in data and (chunk := self.receive(timeout)):
            self.answer(chunk)
            data += chunk
        return data

    def drain(self, silence: float = 0.5) -> bytes:
        return self.read_until(b"\0never", silence)

    def settle(self) -> None:
        """Waits until no thread runs: a picture is read in the background once it is open."""
        before = None
        while before != (now := [task.read_text() for task in Path(f"/proc/{self.pid}/task").glob("*/schedstat")]):
            before = now
            self.drain(1)

    def switches(self) -> int:
        """How often any thread has woken up."""
        lines = [line for task in Path(f"/proc/{self.pid}/task").glob("*/status") for line in task.read_text().splitlines()]
        return sum(int(line.split()[-1]) for line in lines if "ctxt_switches" in line)

    def processor_seconds(self) -> float:
        return int(Path(f"/proc/{self.pid}/schedstat").read_text().split()[0]) / 1e9

    def time_keys(self, keys: str, end: bytes = FRAME_END) -> tuple[list[int], list[float], list[float]]:
        """For each key that changes the screen: bytes, milliseconds, and the main thread's own milliseconds."""
        sizes, delays, work = [], [], []
        for key in keys:
            spent, start = self.processor_seconds(), time.perf_counter()
            self.send(key)
            data = self.read_until(end, 1)
            delay = time.perf_counter() - start
            rest = self.drain(0.004)
            if data:
                sizes.append(len(data + rest))
                delays.append(1000 * delay)
                work.append(1000 * (self.processor_seconds() - spent))
        return sizes, delays, work

    def hold(self, keys: str, bytes_a_second: int) -> float:
        """Types 30 keys a second behind a slow link with a deep buffer. Gives how long the screen goes on after."""
        waiting, link = deque(keys), deque[tuple[float, bytes]]()
        next_key = free_at = time.perf_counter()
        while waiting or link or time.perf_counter() < max(next_key, free_at) + 0.5:
            now = time.perf_counter()
            if waiting and now >= next_key:
                self.send(waiting.popleft())
                next_key += 1 / 30 if waiting else 0
            if chunk := self.receive(0.001):
                free_at = max(free_at, now) + len(chunk) / bytes_a_second
                link.append((free_at, chunk))
            while link and link[0][0] <= now:
                self.answer(link.popleft()[1])
        return max(0.0, free_at - next_key)


def draw_pictures(folder: Path) -> tuple[Path, Path]:
    """A chart of 20 megapixels, and the example as a grainy scan."""
    figure = Figure(figsize=(9, 6.2), dpi=600)
    axes, x = figure.subplots(), np.linspace(0, 10, 2000)
    for index in range(4):
        axes.plot(x, np.sin(x * (1 + index / 2)) * np.exp(-x / 8) + index / 3, linewidth=0.5 + index / 2)
    axes.grid()
    figure.savefig(folder / "large.png")
    pixels = np.asarray(Image.open(ROOT / "samples/example.png").convert("RGB")) * 0.88
    pixels += np.random.default_rng(1).normal(8, 5, pixels.shape)
    Image.fromarray(pixels.clip(0, 255).astype(np.uint8)).save(folder / "scan.jpg", quality=70)
    return folder / "large.png", folder / "scan.jpg"


class Report:
    def __init__(self) -> None:
        self.missed = False

    def line(self, what: str, value: float, unit: str, most: float | None = None) -> None:
        is_missed = most is not None and value > most
        self.missed |= is_missed
        target = "" if most is None else f"at most {most:g}" + "  MISSED" * is_missed
        print(f"  {what:58}{value:9.2f} {unit:3} {target}", flush=True)


def measure_bytes(command: list[str], home: str, report: Report) -> None:
    for display in ["half-blocks", "sextants", "kitty", "sixel", "iterm2"]:
        in_cells = display in ("half-blocks", "sextants")
        with Terminal([*command, "--display", display], home) as terminal:
            report.line(f"{display}: first screen", len(terminal.read_until()) / 1000, "KB", 100 if in_cells else None)
            terminal.settle()
            sizes = terminal.time_keys(WALK)[0]
            report.line(f"{display}: cursor step, mean", float(np.mean(sizes)) / 1000, "KB", 4 if in_cells else 20)
            report.line(f"{display}: cursor step, largest", max(sizes) / 1000, "KB", None if in_cells else 20)


def measure_time(command: list[str], home: str, report: Report) -> None:
    with Terminal(["cat"], home) as terminal:
        terminal.drain()
        delays = terminal.time_keys("x" * 500, b"x")[1]
        report.line("peer: cat echoes a key, 99th percentile", float(np.percentile(delays, 99)), "ms")
    for display in ["half-blocks", "sextants", "kitty", "sixel"]:
        in_cells = display in ("half-blocks", "sextants")
        with Terminal([*command, "--display", display], home) as terminal:
            terminal.read_until()
            terminal.settle()
            _, delays, work = terminal.time_keys(TOUR * (8 if in_cells else 2))
            report.line(f"{display}: key to frame, median", float(np.median(delays)), "ms")
            report.line(f"{display}: key to frame, 99th percentile", float(np.percentile(delays, 99)), "ms", 16 if in_cells else None)
            report.line(f"{display}: processor time of that", float(np.percentile(work, 99)), "ms")
            terminal.time_keys("++")
            lag = terminal.hold(("L" * 30 + "H" * 30) * 2, 125_000)
            report.line(f"{display}: lag after panning 4 s at 1 Mbit/s", lag, "s", 1 if in_cells else None)


def measure_waiting(command: list[str], home: str, report: Report) -> None:
    with Terminal(command, home, answers=False) as terminal:
        terminal.read_until(STATUS_REQUEST)
        asked = time.perf_counter()
        terminal.read_until()
        report.line("from asking a silent terminal to the first screen", time.perf_counter() - asked, "s", 0.3)
        terminal.time_keys("lljj")
        terminal.settle()
        before = terminal.switches()
        report.line("bytes in 5 idle seconds", len(terminal.drain(5)), "", 0)
        report.line("wake-ups in 5 idle seconds", terminal.switches() - before, "", 0)


def measure_review(command: list[str], home: str, report: Report) -> None:
    with Terminal([*command, "--display", "half-blocks"], home) as terminal:
        terminal.read_until()
        shown = time.perf_counter() - terminal.started
        terminal.read_until(b"X2=")
        read = time.perf_counter() - terminal.started
        report.line("from the start to the first screen", shown, "s", round(read / 2, 2))
        report.line("from the start to the offer of the reading", read, "s")
        terminal.send("&")
        terminal.settle()
        sizes = terminal.time_keys(WALK)[0]
        report.line("with the reading taken: cursor step, mean", float(np.mean(sizes)) / 1000, "KB", 4)
        report.line("with the reading taken: cursor step, largest", max(sizes) / 1000, "KB")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--unplot", default=str(ROOT / "target/release/unplot"))
    parser.add_argument("pictures", nargs="*", type=Path, help="count bytes on these instead")
    arguments, report = parser.parse_args(), Report()
    with tempfile.TemporaryDirectory() as home:
        large, scan = draw_pictures(Path(home))
        for picture in arguments.pictures or [ROOT / "samples/example.png", scan, large]:
            print(f"Bytes, {picture.name}")
            measure_bytes([arguments.unplot, str(picture)], home, report)
        print("Moving, panning and zooming, 20 megapixels")
        measure_time([arguments.unplot, str(large)], home, report)
        print("Waiting")
        measure_waiting([arguments.unplot, str(ROOT / "samples/example.png")], home, report)
        print("Reading and reviewing")
        measure_review([arguments.unplot, str(ROOT / "samples/example.png")], home, report)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
