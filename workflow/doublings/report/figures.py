"""Draws every figure, with the same bytes every time."""

import warnings

import matplotlib

from doublings.report import fits, forecasts, hindcasts, outlook
from doublings.tables.frames import Frames


def draw_all(tables: Frames) -> dict[str, bytes]:
    """SVG files by name."""
    drawn: dict[str, bytes] = {}
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        # Text stays text: it is never mathtext, and the reader's browser has the glyphs.
        matplotlib.rcParams.update(
            {
                "text.parse_math": False,
                "svg.fonttype": "none",
                "svg.hashsalt": "doublings",
                "font.size": 9,
            }
        )
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for subject in (fits, forecasts, outlook, hindcasts):
            drawn |= subject.draw(tables)
    return drawn
