"""Evolves a rule that tells whether a ring of 149 cells starts with more ones or more zeros.

A cell sees three neighbours each way, so a rule is a table of 128 bits. It succeeds on a ring if it turns every cell to
the majority's value. The task is from Mitchell, Crutchfield and Hraber.

    python density.py [GENERATIONS]
"""

import sys

import numpy as np
from numpy.typing import NDArray

import biota

WIDTH, RULES, RINGS, ELITE = 149, 60, 50, 12

# Each row is one trial. Its cells carry their rule's table, so one grid tries every rule, and is compiled only once.
PROGRAM = """
int width = 1;
int trials = 1;
dimension(width cyclic, trials);
neighbourhood L3 = [-3, 0], L2 = [-2, 0], L1 = [-1, 0], R1 = [1, 0], R2 = [2, 0], R3 = [3, 0];
state { boolean on; int table0; int table1; int table2; int table3; }
updater {
  int seen = 0;
  iterate n over [L3, L2, L1, me, R1, R2, R3] {
    seen = 2 * seen;
    if n:on then seen = seen + 1;
  }
  int word = table0;
  if seen >= 32 then word = table1;
  if seen >= 64 then word = table2;
  if seen >= 96 then word = table3;
  on = band(shr(word, seen), 1) == 1;
}
mapper { if on then return(0x202020); return(0xF0F0F0); }
"""


def success_rates(model: biota.Model, rules: NDArray[np.bool_], rings: NDArray[np.bool_]) -> NDArray[np.float64]:
    words = np.packbits(rules, axis=1, bitorder="little").view("<i4").repeat(RINGS, axis=0)
    for i in range(4):
        model.set_field(f"table{i}", words[:, i, None].repeat(WIDTH, axis=1))
    model.set_field("on", np.tile(rings, (RULES, 1)))
    ends = model.advance(2 * WIDTH).field("on").reshape(RULES, RINGS, WIDTH)
    majority = rings.mean(axis=1, keepdims=True) > 0.5
    return np.asarray((ends == majority).all(axis=2).mean(axis=1))


def main(generations: int) -> None:
    random = np.random.default_rng(1)
    model = biota.loads(PROGRAM, set={"width": WIDTH, "trials": RULES * RINGS})
    rules = random.random((RULES, 128)) < random.random((RULES, 1))
    for generation in range(1, generations + 1):
        # Rings of every density, since those near a half are too hard to learn from at first.
        rates = success_rates(model, rules, random.random((RINGS, WIDTH)) < random.random((RINGS, 1)))
        elite = rules[np.argsort(-rates, kind="stable")[:ELITE]]
        print(f"generation {generation}: {rates.max():.0%} by {np.packbits(elite[0]).tobytes().hex()}")
        mothers, fathers = elite[random.integers(ELITE, size=(2, RULES - ELITE))]
        children = np.where(np.arange(128) < random.integers(128, size=(RULES - ELITE, 1)), mothers, fathers)
        rules = np.concatenate([elite, children ^ (random.random(children.shape) < 2 / 128)])


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 40)
