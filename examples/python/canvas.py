"""Writes an array of colours as a PNG, by way of an automaton whose cells are its pixels."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import biota

PROGRAM = """
int width = 1; int height = 1;
dimension(width, height);
neighbourhood E = [1, 0];
state { int colour; }
updater { }
mapper { return(colour); }
"""


def write_picture(colours: NDArray[np.int64], path: Path) -> None:
    """The colours are 0xRRGGBB, in rows from the top. Each becomes two pixels by two."""
    canvas = biota.loads(PROGRAM, set={"width": colours.shape[1], "height": len(colours)}, backend="reference")
    canvas.set_field("colour", colours[::-1])
    path.write_bytes(canvas.png(scale=2))
