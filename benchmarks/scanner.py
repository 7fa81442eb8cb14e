"""A seeded imitation of printing a PDF and scanning it."""

import io
import random
from dataclasses import dataclass

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageFilter


@dataclass(frozen=True)
class Scanner:
    dpi: int = 300
    mode: str = "1"
    """Pillow's: 1 is black and white, L grey and RGB colour. Grey and colour are saved as JPEG."""
    skew: float = 1.5
    """The most, in degrees."""
    blur: float = 0.6
    """In pixels."""
    noise: float = 8.0
    specks: int = 150
    turns: tuple[int, ...] = (0,)

    def scan(self, page: pdfium.PdfPage, seed: int | str) -> Image.Image:
        chance = random.Random(seed)
        grain = np.random.default_rng(chance.getrandbits(32))
        # Drawn larger and reduced, so that thin lines aren't snapped to whole pixels.
        image = page.render(scale=1.5 * self.dpi / 72, grayscale=self.mode != "RGB").to_pil()
        image = image.rotate(
            chance.uniform(-self.skew, self.skew), Image.Resampling.BILINEAR, fillcolor="white"
        )
        image = image.resize((round(image.width / 1.5), round(image.height / 1.5)), Image.Resampling.BOX)
        pixels = np.asarray(image.filter(ImageFilter.GaussianBlur(self.blur)), np.float32)
        pixels = 20 + pixels * chance.uniform(0.84, 0.92)
        shade = grain.standard_normal(pixels.shape[:2], np.float32) * self.noise
        pixels += shade[..., None] if pixels.ndim == 3 else shade
        for _ in range(self.specks):
            y, x, side = chance.randrange(image.height), chance.randrange(image.width), chance.randint(1, 4)
            pixels[y : y + side, x : x + side] = 30
        if self.mode == "1":
            image = Image.fromarray(pixels > chance.uniform(140, 175))
        else:
            image = Image.fromarray(pixels.clip(0, 255).astype(np.uint8))
        return image.rotate(chance.choice(self.turns), expand=True)

    def scan_file(self, data: bytes, pages: list[int], seed: int | str = 0) -> bytes:
        """A PDF of pictures of those pages, numbered from 1."""
        pdf, scanned = pdfium.PdfDocument(data), io.BytesIO()
        first, *rest = (self.scan(pdf[number - 1], f"{seed} {number}") for number in pages)
        options = {} if self.mode == "1" else {"quality": 60}
        first.save(scanned, "PDF", save_all=True, append_images=rest, resolution=self.dpi, **options)
        return scanned.getvalue()


SCANNERS = {
    "300-bitonal": Scanner(300, "1", blur=0.8),
    "300-colour": Scanner(300, "RGB", blur=0.8),
    "200-grey": Scanner(200, "L", turns=(0, 0, 90, 180, 270)),
    "200-bitonal": Scanner(200, "1", blur=0.5),
}
