"""Small files: a PNG with a palette, and an SVG without digits that nobody can see."""

import io
import re

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from slopecli.arrays import Ints

PALETTE = 256
COMMONEST = 64  # colours that are always kept exactly, so that no flat area changes
FURTHEST = 20  # levels of 255 by which another colour may move, as a distance in RGB
MOST_COLOURS = 20_000  # no palette would serve for more

_PATH = re.compile(rb'(?<=<path d=")[^"]*')
_UNSEEN = re.compile(rb"(?<=\.\d\d)\d+| (?=\n)")


def png_of(pixels: NDArray[np.uint8], dpi: float) -> bytes:
    """Opaque RGBA pixels as a PNG, with a palette if that shows them faithfully."""
    image = _with_palette(pixels) or Image.fromarray(pixels).convert("RGB")
    content = io.BytesIO()
    image.save(content, "png", dpi=(dpi, dpi), compress_level=3)
    return content.getvalue()


def _runs(pixels: NDArray[np.uint8]) -> tuple[NDArray[np.uint32], Ints, Ints]:
    """A plot is mostly runs of one colour: its colours, and each run's colour and length."""
    flat = np.ascontiguousarray(pixels).view(np.uint32).ravel()
    starts = np.append(0, np.flatnonzero(flat[1:] != flat[:-1]) + 1)
    # Sorting each run's number along with its colour is several times as quick as argsort.
    ranked = np.sort(flat[starts].astype(np.uint64) << 32 | np.arange(len(starts), dtype=np.uint64))
    colours = (ranked >> 32).astype(np.uint32)
    first = np.append(True, colours[1:] != colours[:-1])
    which = np.empty(len(starts), np.intp)
    which[ranked.astype(np.uint32)] = first.cumsum() - 1
    return colours[first], which, np.diff(starts, append=len(flat))


def _with_palette(pixels: NDArray[np.uint8]) -> Image.Image | None:
    packed, which, lengths = _runs(pixels)
    if len(packed) > MOST_COLOURS:
        return None
    colours = packed.view(np.uint8).reshape(-1, 4)[:, :3]
    common = np.argsort(-np.bincount(which, lengths), kind="stable")[:COMMONEST]
    red, green, blue = colours.T.astype(np.int32, order="C")
    chosen: list[int] = []
    nearest, error = np.zeros(len(packed), np.uint8), np.full(len(packed), 1 << 20, np.int32)
    for slot in range(min(PALETTE, len(packed))):
        # After the commonest, each colour is the one that the palette so far serves worst.
        pick = int(common[slot] if slot < len(common) else error.argmax())
        chosen.append(pick)
        distance = (red - red[pick]) ** 2 + (green - green[pick]) ** 2 + (blue - blue[pick]) ** 2
        nearest[distance < error] = slot
        np.minimum(error, distance, out=error)
    if error.max() > FURTHEST**2:
        return None
    image = Image.fromarray(nearest[which].repeat(lengths).reshape(pixels.shape[:2]))
    image.putpalette(colours[chosen].tobytes())
    return image


def paletted(cells: NDArray[np.uint8]) -> Image.Image | None:
    """RGBA cells as an image with an exact palette, if they have few enough colours."""
    packed, which, lengths = _runs(cells)
    if len(packed) > PALETTE:
        return None
    image = Image.fromarray(which.astype(np.uint8).repeat(lengths).reshape(cells.shape[:2]))
    image.putpalette(packed.tobytes(), "RGBA")
    return image


def shortened(svg: bytes) -> bytes:
    """An SVG whose paths are given to a hundredth of a point. Its text is untouched."""
    return _PATH.sub(lambda path: _UNSEEN.sub(b"", path[0]), svg)
