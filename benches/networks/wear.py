"""What resampling, printing, scanning and compression do to a drawing."""

from __future__ import annotations

import io
from random import Random

import cairo
import numpy as np
from PIL import Image, ImageChops, ImageFilter


def image_of(surface: cairo.ImageSurface) -> Image.Image:
    surface.flush()
    return Image.frombuffer("RGB", (surface.get_width(), surface.get_height()), bytes(surface.get_data()), "raw", "BGRX", surface.get_stride(), 1)


def worn(image: Image.Image, em: float, rng: Random) -> Image.Image:
    """`em` is the size of its lettering, which must stay legible."""
    softening = rng.random()
    if softening < 0.25:
        image = image.filter(ImageFilter.GaussianBlur(rng.uniform(0.3, max(0.45, min(0.055 * em, 1.2)))))
    elif softening < 0.4 and em > 11:
        share = rng.uniform(max(0.45, 9 / em), 0.95)
        smaller = image.resize((max(round(image.width * share), 1), max(round(image.height * share), 1)), Image.Resampling.BOX)
        image = smaller.resize(image.size, rng.choice([Image.Resampling.BICUBIC, Image.Resampling.BILINEAR, Image.Resampling.LANCZOS]))
    elif softening < 0.55:
        image = image.filter(ImageFilter.UnsharpMask(1, rng.randint(30, 120), 0))
    if rng.random() < 0.3:
        gamma, black, white = rng.uniform(0.7, 1.5), rng.choice([0, 0, rng.uniform(0, 50)]), rng.choice([255, 255, rng.uniform(215, 255)])
        image = image.point([round(black + (white - black) * (level / 255) ** gamma) for level in range(256)] * len(image.getbands()))
    if rng.random() < 0.04 and image.mode == "RGB":
        light = Image.fromarray(np.array([[rng.randint(175, 255) for _ in range(3)] for _ in range(2)], np.uint8))
        image = ImageChops.multiply(image, light.resize(image.size, Image.Resampling.BICUBIC).convert("RGB"))
    if rng.random() < 0.07:
        noise = np.random.default_rng(rng.getrandbits(32)).standard_normal((image.height, image.width), np.float32) * rng.uniform(2, 12)
        levels = np.asarray(image) + (noise[..., None] if image.mode == "RGB" else noise)
        if rng.random() < 0.3 and em > 14:
            levels = (levels - rng.uniform(150, 190)) * 5 + 128
        image = Image.fromarray(levels.clip(0, 255).astype(np.uint8))
    if rng.random() < 0.8:
        packed = io.BytesIO()
        image.save(packed, "JPEG", quality=round(rng.triangular(30, 96, 78)), subsampling=rng.choice([0, 2, 2]))
        image = Image.open(packed)
    return image
