"""What all of matplotlib's figures share. None needs a display."""

import io
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from PIL.PngImagePlugin import PngInfo

DPI = 110


def new_figure(width: float, height: float, title: str = "", fitted: bool = True) -> Figure:
    """A figure of this size in inches, to whole pixels. A `fitted` one lays its axes out by itself."""
    size = round(width * DPI) / DPI, round(height * DPI) / DPI
    figure = Figure(figsize=size, dpi=DPI, layout="constrained" if fitted else None)
    if title:
        add_title(figure, title)
    return figure


def add_title(figure: Figure, title: str) -> Text:
    """Give the figure this title, in place of any other."""
    top = None if figure.get_constrained_layout() else 1 - 0.12 / figure.get_figheight()
    return figure.suptitle(title, fontsize=11, parse_math=False, y=top)


@contextmanager
def _any_letters() -> Iterator[None]:
    """A name may have letters that the font lacks. They show as boxes, which needs no warning."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class Backdrop:
    """A figure that is drawn once, without its animated artists, so that more can be drawn onto copies."""

    def __init__(self, figure: Figure) -> None:
        self._figure, canvas = figure, FigureCanvasAgg(figure)
        with _any_letters():
            canvas.draw()
        self._pixels = np.asarray(canvas.buffer_rgba())
        self._bare = self._pixels.copy()

    def restore(self) -> None:
        """Remove all that has been drawn onto the figure."""
        self._pixels[:] = self._bare

    def draw(self, *artists: Artist) -> None:
        """Draw these artists of the figure onto it."""
        with _any_letters():
            for artist in artists:
                self._figure.draw_artist(artist)

    def paste(self, image: np.ndarray, left: int, bottom: int) -> None:
        """Put an image (rows from the top, columns, RGB) so many pixels from the figure's left and bottom."""
        rows, columns, _ = image.shape
        top = len(self._pixels) - bottom - rows
        self._pixels[top : top + rows, left : left + columns, :3] = image

    def image(self) -> Image.Image:
        """A copy of what the figure shows now."""
        return Image.fromarray(self._pixels).convert("RGB")


def png_of(image: Image.Image) -> bytes:
    """The image as a PNG file."""
    stream, about = io.BytesIO(), PngInfo()
    about.add_text("Software", "glassfem")
    # Plots are mostly runs of one colour, so this method packs them as well as the default, and sooner.
    image.save(stream, "PNG", pnginfo=about, dpi=(DPI, DPI), compress_type=zlib.Z_RLE)
    return stream.getvalue()


def png(figure: Figure) -> bytes:
    """The figure as a PNG file."""
    return png_of(Backdrop(figure).image())
