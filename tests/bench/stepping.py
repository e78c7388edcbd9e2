"""Stepping from Python, beside the command: PYTHONPATH=build/python build/venv/bin/python tests/bench/stepping.py"""

import json
import subprocess
import time
from pathlib import Path

import biota

LIFE = Path(__file__).parent / "workloads/life.hip"
COMMAND = Path(__file__).parents[2] / "build/biota"
STEPS = 2048


def from_python(steps_a_call: int) -> tuple[float, str]:
    model = biota.load(LIFE, backend="cpu", threads=2)
    start = time.perf_counter()
    for _ in range(STEPS // steps_a_call):
        model.advance(steps_a_call)
    return time.perf_counter() - start, model.hash


def from_command() -> tuple[float, str]:
    words = [str(COMMAND), "run", str(LIFE), "--backend", "cpu", "--threads", "2", "--steps", str(STEPS), "--json"]
    summary = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    return summary["seconds"], summary["hash"]


if __name__ == "__main__":
    rounds = [(from_command(), from_python(STEPS), from_python(32)) for _ in range(3)]
    command, whole, pieces = (min(runs) for runs in zip(*rounds, strict=True))
    assert command[1] == whole[1] == pieces[1]
    print(f"Time over the command's: {whole[0] / command[0]:.3f} in one call, {pieces[0] / command[0]:.3f} by 32 steps")
