"""Runs an example of each language with an installed `biota`, compiled, and compares its hash with the release's."""

import gzip
import importlib.util
import json
import subprocess
from pathlib import Path

EXAMPLES = ["hipster/life.hip", "patterns/acorn.rle", "critters/meadow.world", "simulanka/flock.sim", "evolu/lock.toml"]

with gzip.open("released_results.jsonl.gz") as lines:
    released = {entry["example"]: entry for entry in map(json.loads, lines) if "example" in entry}

for name in EXAMPLES:
    path, picture = Path("examples", name), Path(Path(name).stem + ".png")
    seed, steps, expected = (released[name][key] for key in ("seed", "steps", "hash"))
    words = ["biota", "run", path, "--seed", seed, "--steps", steps, "--backend", "cpu", "--json", "--image", picture]
    assert json.loads(subprocess.check_output(map(str, words)))["hash"] == expected, name
    assert picture.read_bytes().startswith(b"\x89PNG")
    if importlib.util.find_spec("biota"):
        import biota

        assert biota.load(path, seed=seed, backend="cpu").advance(steps).hash == expected, name
    print(name, expected)
