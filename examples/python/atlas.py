"""Runs all 262,144 Life-like rules on one soup, and draws an atlas with a dot for each.

Across the atlas are the 512 sets of births, and down it the 512 sets of survivals. Each is a binary number whose
highest bit is for no neighbours, so the right half has B0 and the lower half S0. A dot is blue as far as the last
generation is alive, and turns to orange as far as it is still changing.

    python atlas.py [STEPS [PICTURE.png [SIDE]]]
"""

import sys
from pathlib import Path

import numpy as np
from canvas import write_picture

import biota

COUNTS = ["".join(str(count) for count in range(9) if bits >> (8 - count) & 1) for bits in range(512)]
DEAD, FULL, RESTLESS = np.array([[8, 12, 24], [110, 200, 255], [255, 140, 20]])


def main(steps: int, picture: Path, side: int) -> None:
    rules = [f"B{births}/S{survivals}" for survivals in COUNTS for births in COUNTS]
    table = biota.sweep(vary={"rule": rules}, size=(side, side), soup=0.4, steps=steps, measure="activity")
    alive, activity = table["population"] / side**2, table["activity"]
    kinds = {
        "die out": (activity == 0) & (alive == 0),
        "come to rest": (activity == 0) & (alive > 0),
        "change under a tenth of their cells a step": (activity > 0) & (activity < 0.1),
        "change more": (activity >= 0.1) & (activity <= 0.9),
        "change over nine tenths, as by flashing": activity > 0.9,
    }
    for kind, holds in kinds.items():
        print(f"{holds.sum():7,} rules {kind}")
    still = DEAD + alive[:, None] * (FULL - DEAD)
    channels = (still + activity[:, None] * (RESTLESS - still)).round().astype(np.int64)
    write_picture((channels @ [1 << 16, 1 << 8, 1]).reshape(len(COUNTS), len(COUNTS)), picture)


if __name__ == "__main__":
    words = sys.argv[1:] + ["1000", "atlas.png", "64"][len(sys.argv) - 1 :]
    main(int(words[0]), Path(words[1]), int(words[2]))
