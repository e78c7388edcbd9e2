"""Stepping from Python, beside the command: PYTHONPATH=build/python build/venv/bin/python tests/bench/stepping.py"""

import json
import subprocess
import sys
import time
from pathlib import Path

import biota

LIFE = Path(__file__).parent / "workloads/life.hip"
STEPS = 1024


def step_once() -> None:
    model = biota.load(LIFE, backend="cpu", threads=2)
    start = time.perf_counter()
    model.advance(STEPS)
    print(json.dumps({"seconds": time.perf_counter() - start, "hash": model.hash}))


def race() -> None:
    """Each run has a new process, and the two take turns."""
    command = [Path(__file__).parents[2] / "build/biota", "run", LIFE, "--backend=cpu", "--threads=2", "--json"]
    contestants = [[sys.executable, __file__, "once"], [*command, f"--steps={STEPS}"]]
    runs = [json.loads(subprocess.check_output(words)) for _ in range(8) for words in contestants]
    assert len({run["hash"] for run in runs}) == 1
    python, alone = (sum(run["seconds"] for run in runs[first::2]) for first in (0, 1))
    print(f"Python takes {python / alone:.3f} of the command's time")


if __name__ == "__main__":
    step_once() if len(sys.argv) > 1 else race()
