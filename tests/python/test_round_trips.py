"""Whatever Biota writes, it and the format's own library read back, and it reads what that library writes."""

import json
import shutil
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest

import biota

SEEDS = range(12)
TYPES = {"boolean": np.bool_, "int": np.int32, "float": np.float64}
DEFAULTS = {"boolean": ["false", "true"], "int": ["0", "3"], "float": ["0.0", "0.5"]}


def random_values(random, kind, shape):
    if kind == "boolean":
        return random.random(shape) < random.random()
    if kind == "int":
        return random.integers(-(2**31), 2**31, shape, np.int32)
    values = np.frombuffer(random.bytes(8 * shape[0] * shape[1])).reshape(shape).copy()
    special = np.isnan(values) | (random.random(shape) < 0.2)
    values[special] = random.choice([np.nan, np.inf, -np.inf, -0.0, 5e-324, 0.1], special.sum())
    return values


class Grid:
    """A program with fields of those kinds, of a random size, with random defaults and edges."""

    def __init__(self, seed, kinds=None, least_width=1):
        self.random = random = np.random.default_rng(seed)
        kinds = kinds or random.choice(list(TYPES), random.integers(1, 4))
        self.kinds = {f"f{i}": kind for i, kind in enumerate(kinds)}
        self.shape = (int(random.integers(1, 9)), int(random.integers(least_width, 140)))
        fields = " ".join(f"{kind} {name} = {random.choice(DEFAULTS[kind])};" for name, kind in self.kinds.items())
        edge = random.choice(["", "cyclic"])
        self.text = (
            f"dimension({self.shape[1]} {edge}, {self.shape[0]}); neighbourhood E = [1, 0];"
            f"state {{ {fields} }} updater {{ }} mapper {{ return(0); }}"
        )
        self.values = {name: random_values(random, kind, self.shape) for name, kind in self.kinds.items()}

    def load(self, **options):
        return biota.loads(self.text, backend="reference", **options)

    def filled(self):
        model = self.load()
        for name, values in self.values.items():
            model.set_field(name, values)
        return model


def write_png(path, levels, depth):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    rows = b"".join(b"\0" + row.astype(f">u{depth // 8}").tobytes() for row in levels)
    header = struct.pack(">IIBBBBB", levels.shape[1], levels.shape[0], depth, 0, 0, 0, 0)
    parts = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + parts)


pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("seed", SEEDS)
def test_every_field_comes_back_from_json_and_npz(seed):
    grid = Grid(seed)
    model = grid.filled()
    for file in ("a.json", "a.npz"):
        model.save(file)
        assert grid.load(pattern=file).hash == model.hash
    fields = json.loads(Path("a.json").read_text())["fields"]
    with np.load("a.npz") as arrays:
        for name, values in grid.values.items():
            np.testing.assert_array_equal(arrays[name], values, strict=True)
            np.testing.assert_array_equal(np.array(fields[name], object).astype(values.dtype), values)
    np.savez_compressed("numpy.npz", **dict(reversed(grid.values.items())))
    assert grid.load(pattern="numpy.npz").hash == model.hash


@pytest.mark.parametrize("seed", SEEDS)
def test_one_field_comes_back_from_npy_and_from_numpys_text(seed):
    grid = Grid(seed, [list(TYPES)[seed % 3]], least_width=3)
    model, values = grid.filled(), grid.values["f0"]
    model.save("a.npy")
    np.testing.assert_array_equal(np.load("a.npy"), values, strict=True)
    np.save("fortran.npy", np.asfortranarray(values.astype(">f8")))
    # Text has its top row first.
    np.savetxt("spaced.txt", values[::-1], header="a remark")
    np.savetxt("commas.csv", values[::-1], "%.17g", delimiter=",", newline="\r\n")
    for file in ("a.npy", "fortran.npy", "spaced.txt", "commas.csv"):
        assert grid.load(pattern=file).hash == model.hash, file


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "<i2", ">u2", "u4", "i8", ">u8", "f2", "f4"])
def test_numpys_types_give_their_numbers(dtype):
    grid = Grid(0, ["float"])
    values = grid.random.integers(0, 100, grid.shape).astype(dtype)
    np.save("a.npy", values)
    np.testing.assert_array_equal(grid.load(pattern="a.npy").field("f0"), values)


@pytest.mark.parametrize("seed", SEEDS)
def test_small_numbers_come_back_from_rle_and_png(seed):
    grid = Grid(seed, [["boolean", "int"][seed % 2]])
    states = grid.random.integers(0, 256 if seed % 2 else 2, grid.shape) * (grid.random.random(grid.shape) < 0.5)
    grid.values["f0"] = states
    model = grid.filled()
    model.save("a.rle")
    write_png("a.png", states[::-1] * (1 if seed % 2 else 255), 16 if seed % 4 == 1 else 8)
    for file in ("a.rle", "a.png"):
        assert grid.load(pattern=file).hash == model.hash, file


@pytest.mark.parametrize("seed", SEEDS)
def test_a_pattern_comes_back_in_its_place_and_under_its_rule(seed):
    rules = {"B36/S23": "QuickLife", "B2-a/S12": "QuickLife", "B2/S34H": "QuickLife", "B2/S/C3": "Generations"}
    rules |= {"345/2/40": "Generations", "R2,C0,M1,S6..9,B7..8,NM": "Larger than Life"}
    rule = list(rules)[seed % len(rules)]
    bounds = {"size": (21, 14)} if seed >= len(rules) else {"soup_size": (13, 9)}
    model = biota.load(rule=rule, soup=0.4, seed=seed, backend="reference", **bounds).advance(3)
    for file in ("a.rle", "a.json", "a.npz"):
        model.save(file)
        assert biota.load(file, backend="reference").hash == model.hash, file
    Path("a.png").write_bytes(model.png(scale=1))
    if "size" in bounds:
        assert biota.load("a.png", rule=rule, backend="reference", **bounds).hash == model.hash

    if not shutil.which("bgolly"):
        pytest.skip("Golly is not installed")
    golly = ["bgolly", "-a", rules[rule], "-m", "5", "-q", "-o", "golly.rle", "a.rle"]
    subprocess.run(golly, check=True, capture_output=True)
    model.advance(2)
    assert biota.load("golly.rle", backend="reference").stats == model.stats
    assert biota.load("a.json", backend="reference").advance(2).hash == model.hash


@pytest.mark.parametrize("seed", range(4))
def test_evolved_critters_and_programs_come_back(seed):
    examples = biota.examples()
    world = biota.load(examples / "critters/meadow.world", seed=seed, backend="reference").advance(60)
    world.save("best.critter")
    biota.load("best.critter", size=(6, 9), backend="reference").save("again.critter")
    assert Path("again.critter").read_text() == Path("best.critter").read_text()

    language = biota.evolu.Language("L", ["a", "b"], ["c", "d"])
    listing = language.listing(np.random.default_rng(seed).bytes(60))
    assert language.listing(language.assemble(listing)) == listing


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.full((1, 1), 0.5), r"\[0, 0\] is 0.5"),
        (np.full((1, 1), 2**31), "whole numbers of 32 bits"),
        (np.zeros((9, 200)), "does not fit"),
        (np.zeros((2, 2, 2)), "a.npy"),
        (np.zeros((1, 1), complex), "a.npy"),
        (np.array([["x"]]), "a.npy"),
    ],
)
def test_an_array_that_would_be_cut_or_rounded_is_refused(array, message):
    np.save("a.npy", array)
    with pytest.raises(biota.Error, match=message):
        Grid(0, ["int"]).load(pattern="a.npy")


def test_a_file_that_is_cut_short_or_has_more_is_refused():
    grid = Grid(3, ["int"])
    for name in ("a.npy", "a.npz", "a.json"):
        grid.filled().save(name)
        whole = Path(name).read_bytes()
        for damaged in [whole[: len(whole) * eighths // 8] for eighths in range(8)] + [whole * 2] * (name != "a.npz"):
            Path(name).write_bytes(damaged)
            with pytest.raises(biota.Error, match=name):
                grid.load(pattern=name)
    np.savez("b.npz", f0=grid.values["f0"], stranger=grid.values["f0"])
    with pytest.raises(biota.Error, match="has an array 'stranger'"):
        grid.load(pattern="b.npz")
