"""Evolves a rule that tells whether a ring of 149 cells starts with more ones or more zeros.

A cell sees three neighbours each way, so a rule is a table of 128 bits. It succeeds on a ring if it turns every cell to
the majority's value. The task is from Mitchell, Crutchfield and Hraber. The rule that Gacs, Kurdyumov and Levin made
succeeds on 0.816 of the rings whose cells are tossed coins.

    python density.py [TRIBES [PICTURE.png]]
"""

import sys
from pathlib import Path

import numpy as np
from canvas import write_picture
from numpy.typing import NDArray

import biota

Bits = NDArray[np.bool_]

WIDTH, STEPS = 149, 300
RULES, ELITE = 64, 12

PROGRAM = """
int table0 = 0; int table1 = 0; int table2 = 0; int table3 = 0;
dimension(149 cyclic);
neighbourhood L3 = [-3], L2 = [-2], L1 = [-1], R1 = [1], R2 = [2], R3 = [3];
state { boolean on; }
updater {
  int seen = 0;
  iterate n over [L1, me, R1, R2, R3] seen = 2 * seen + (n:on ? 1 : 0);
  int word = L3:on ? (L2:on ? table3 : table2) : (L2:on ? table1 : table0);
  on = band(shr(word, seen), 1) == 1;
}
mapper { return(0); }
"""

# For each entry of a table, its seven cells from the left, and the entry that has them mirrored and inverted.
CELLS = np.arange(128)[:, None] >> np.arange(6, -1, -1) & 1
OPPOSITE = (1 - CELLS) @ 2 ** np.arange(7)
FREE = np.flatnonzero(np.arange(128) < OPPOSITE)
# A zero takes the majority of itself and the first and third cells to its left, and a one does so to its right.
GKL: Bits = np.where(CELLS[:, 3], CELLS[:, [3, 4, 6]].sum(axis=1), CELLS[:, [3, 2, 0]].sum(axis=1)) > 1


def tables_of(genomes: Bits) -> Bits:
    """The task is the same when mirrored and inverted, so a genome gives half of a table, and the rest follows."""
    tables = np.zeros((len(genomes), 128), bool)
    tables[:, FREE] = genomes
    tables[:, OPPOSITE[FREE]] = ~genomes
    return tables


def batch_of(tables: Bits, rings: Bits) -> biota.Batch:
    """Every table on every ring. The tables are data, so all batches share one kernel."""
    words = np.packbits(tables, axis=1, bitorder="little").view("<i4").repeat(len(rings), axis=0)
    batch = biota.Batch(PROGRAM, set={f"table{i}": words[:, i] for i in range(4)})
    batch.set_field("on", np.tile(rings, (len(tables), 1)))
    return batch


def accuracy(tables: Bits, rings: Bits) -> NDArray[np.float64]:
    ones = batch_of(tables, rings).advance(STEPS).stats["on"].reshape(len(tables), len(rings))
    return np.asarray((ones == WIDTH * (rings.mean(axis=1) > 0.5)).mean(axis=1))


def draw_rings(count: int, reach: float, random: np.random.Generator) -> Bits:
    """Each is tossed with its own coin, whose chance of a one is within `reach` of a half."""
    return random.random((count, WIDTH)) < 0.5 + reach * random.uniform(-1, 1, (count, 1))


def breed(genomes: Bits, rings: Bits, random: np.random.Generator) -> Bits:
    """The next generation: the elite on those rings, and then its children."""
    elite = genomes[np.argsort(-accuracy(tables_of(genomes), rings), kind="stable")[:ELITE]]
    mothers, fathers = elite[random.integers(ELITE, size=(2, RULES - ELITE))]
    children = np.where(random.random(mothers.shape) < 0.5, mothers, fathers)
    return np.concatenate([elite, children ^ (random.random(children.shape) < 2 / len(FREE))])


def evolve(tribes: int, random: np.random.Generator) -> Bits:
    """Most tribes settle on a poor strategy, so many start apart, and only the best goes on."""
    results = []
    for tribe in range(1, tribes + 1):
        genomes = random.random((RULES, len(FREE))) < 0.5
        # Rings near a half are too hard to learn from at first.
        for generation in range(30):
            genomes = breed(genomes, draw_rings(64, 0.5 * 0.9**generation, random), random)
        best = accuracy(tables_of(genomes[:ELITE]), draw_rings(500, 0, random)).max()
        print(f"tribe {tribe}: {best:.3f}", flush=True)
        results.append((best, genomes))
    genomes = max(results, key=lambda result: result[0])[1]
    for _ in range(3 * tribes):
        genomes = breed(genomes, draw_rings(512, 0, random), random)
    elite = tables_of(genomes[:ELITE])
    return np.asarray(elite[accuracy(elite, draw_rings(5_000, 0, random)).argmax()])


def draw(tables: Bits, rings: Bits, picture: Path) -> None:
    """Each table on each ring, side by side, with time running downward."""
    batch = batch_of(tables, rings)
    history = np.stack([batch.advance(min(step, 1)).field("on")[:, 0] for step in range(200)])
    colours = np.pad(np.where(history, 0x4A2511, 0xF7ECD4), ((0, 0), (0, 0), (3, 3)), constant_values=0xFFFFFF)
    write_picture(colours.reshape(len(history), -1), picture)


def main(tribes: int, picture: Path) -> None:
    random = np.random.default_rng(1)
    winner = evolve(tribes, random)
    both, unseen = np.stack([winner, GKL]), draw_rings(100_000, 0, random)
    own, theirs = accuracy(both, unseen)
    print(f"on {len(unseen):,} unseen rings: {own:.3f} by {np.packbits(winner).tobytes().hex()}")
    print(f"on the same: {theirs:.3f} by Gacs, Kurdyumov and Levin's rule, for which 0.816 is published")
    draw(both, unseen[:2], picture)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 30, Path(sys.argv[2] if len(sys.argv) > 2 else "density.png"))
