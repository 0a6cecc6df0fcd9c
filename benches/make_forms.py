#!/usr/bin/env python3
"""Saves one small curve in every form of picture that people have, for tests/cli/pictures.

The curve is y = 50 + 30 sin(x / 25) in pixels, from x = 10 to 140.
"""

import struct
import sys
import zlib
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, TiffImagePlugin

# Left, top, and the steps across and down, of each pass of an interlaced PNG.
PASSES = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
ORIENTATION, FILL_ORDER, FAX_OPTIONS, PHOTOMETRIC = 274, 266, 292, 262


def coverage() -> NDArray[np.float64]:
    y, x = np.mgrid[0:100, 0:150] + 0.5
    across = np.abs(y - 50 - 30 * np.sin(x / 25)) / np.hypot(1, 1.2 * np.cos(x / 25))
    return np.asarray(np.clip(2 - across, 0, 1) * ((x > 9) & (x < 141)))


def png(samples: NDArray[np.generic], *, interlaced: bool) -> bytes:
    """Pillow writes neither 16-bit colour nor interlacing."""

    def chunk(name: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    passes = PASSES if interlaced else [(0, 0, 1, 1)]
    rows = b"".join(b"\0" + row.tobytes() for x, y, dx, dy in passes for row in samples[y::dy, x::dx])
    header = struct.pack(">IIBBBBB", samples.shape[1], samples.shape[0], samples.itemsize * 8, 2, 0, 0, interlaced)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    ink, cover = np.array([20, 40, 160]), coverage()[..., None]
    colours = (255 + (ink - 255) * cover).round().astype(np.uint8)
    clean = Image.fromarray(colours)
    clear = Image.fromarray(np.dstack([np.ones_like(colours) * ink, cover * 255]).round().astype(np.uint8))
    two_tone = Image.fromarray(cover[..., 0] < 0.5)
    palette = clean.quantize(64)
    turned, exif = clean.transpose(Image.Transpose.ROTATE_90), Image.Exif()
    exif[ORIENTATION] = 6

    clean.save(folder / "clean.png")
    clear.save(folder / "transparent.png")
    palette.save(folder / "palette.png")
    (folder / "16-bit.png").write_bytes(png((colours.astype(np.uint16) * 257).astype(">u2"), interlaced=False))
    (folder / "interlaced.png").write_bytes(png(colours, interlaced=True))
    clean.convert("CMYK").save(folder / "cmyk.jpg", quality=90)
    clean.save(folder / "progressive.jpg", quality=90, progressive=True)
    turned.save(folder / "turned.jpg", quality=90, exif=exif)
    palette.save(folder / "animated.gif", save_all=True, append_images=[Image.new("RGB", clean.size, "red")])
    clean.save(folder / "lzw.tif", compression="tiff_lzw")
    palette.save(folder / "palette.tif", compression="tiff_lzw")
    clear.convert("LA").save(folder / "transparent-grey.tif", compression="tiff_lzw")
    clean.convert("YCbCr").save(folder / "jpeg.tif", compression="jpeg", quality=90)
    TiffImagePlugin.STRIP_SIZE = 600
    two_tone.save(folder / "fax-runs.tif", compression="tiff_ccitt")
    two_tone.save(folder / "fax-3.tif", compression="group3", tiffinfo={PHOTOMETRIC: 0})
    two_tone.save(folder / "fax-3-2d.tif", compression="group3", tiffinfo={FAX_OPTIONS: 5, FILL_ORDER: 2})
    two_tone.save(folder / "fax-4.tif", compression="group4")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
