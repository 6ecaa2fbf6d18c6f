"""What all of matplotlib's figures share. None needs a display."""

import io
import warnings

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

DPI = 110


def new_figure(width: float, height: float, title: str = "", fitted: bool = True) -> Figure:
    """A figure of this size in inches. A `fitted` one lays its axes out by itself."""
    figure = Figure(figsize=(width, height), dpi=DPI, layout="constrained" if fitted else None)
    FigureCanvasAgg(figure)
    if title:
        figure.suptitle(title, fontsize=11, parse_math=False, y=None if fitted else 1 - 0.12 / height)
    return figure


def png(figure: Figure) -> bytes:
    """The figure as a PNG file."""
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(stream, format="png", metadata={"Software": "glassfem"})
    return stream.getvalue()
