import copy
import signal
import threading

import numpy as np
import pandas as pd
import pytest

import biota
from biota import evolu

EXAMPLES = biota.examples()
LIFE = EXAMPLES / "hipster/life.hip"
SMALL = {"width": 70, "height": 40}
BACKENDS = ["reference", "cpu"]


@pytest.mark.parametrize(
    "name",
    [
        "hipster/wireworld.hip",
        "patterns/acorn.rle",
        "critters/maze.world",
        "simulanka/tutorial.sim",
        "evolu/modulo_3.toml",
    ],
)
def test_agrees_with_the_command_across_a_checkpoint(name, summary):
    path = EXAMPLES / name
    biota.loads(path.read_text(), str(path), seed=5).advance(2).save("half.biota")
    model = biota.load("half.biota").advance(1)
    expected = summary(path, "--seed", 5, "--steps", 3)
    assert (model.kind, model.step, model.hash, model.stats) == tuple(
        expected[key] for key in ("kind", "step", "hash", "stats")
    )
    assert model._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("backend", BACKENDS)
def test_written_cells_follow_life_as_numpy_computes_it(backend):
    cells = np.random.default_rng(1).random((40, 70)) < 0.4
    model = biota.load(LIFE, set=SMALL, backend=backend)
    model.set_field("alive", cells)
    for _ in range(9):
        around = sum(np.roll(cells, (y, x), (0, 1)).astype(int) for y in (-1, 0, 1) for x in (-1, 0, 1))
        cells = (around == 3) | (cells & (around == 4))
    assert np.array_equal(model.advance(9).field("alive"), cells)
    for bad in (np.zeros((70, 40)), np.full((40, 70), 0.5), np.full((40, 70), "x")):
        with pytest.raises(biota.UsageError):
            model.set_field("alive", bad)
    with pytest.raises(biota.UsageError, match="do not lie in the grid"):
        model.set_field("alive", [[1, 1]], at=(69, 0))
    assert np.array_equal(model.field("alive"), cells)


@pytest.mark.parametrize("backend", BACKENDS)
def test_ints_and_floats_take_values_that_the_rule_never_makes(backend):
    text = """dimension(3, 2); neighbourhood E = [1, 0]; state { int n; float v; }
              updater { n = E:n; v = v * 2; } mapper { return(0); }"""
    model = biota.loads(text, backend=backend)
    model.set_field("n", [[1, -70000, 3], [4, 5, 2**31 - 1]])
    model.set_field("v", [[0.1, np.inf]], at=(1, 1))
    model.advance()
    assert model.field("n").tolist() == [[-70000, 3, 0], [5, 2**31 - 1, 0]]
    assert model.field("v").tolist() == [[0, 0, 0], [0, 0.2, np.inf]]


def test_a_patterns_rows_run_downward():
    model = biota.loads("#CXRLE Pos=-5,7\nx = 3, y = 3\nbo$2bo$3o!").advance(8)
    cells, corner = model.located_field(model.fields[0])
    assert (cells.tolist(), corner) == ([[0, 1, 0], [0, 0, 1], [1, 1, 1]], (-3, 9))


@pytest.mark.parametrize("backend", BACKENDS)
def test_critters_are_read_and_written(backend):
    model = biota.loads("size 10 14", "yard.world", compatible=True, backend=backend)
    places = [{"col": 2, "row": 3}, {"col": 5, "row": 6}]
    model.edit("place", type="critter", program="mem[8] = 7 --> forward;", positions=places, mem=[9, 1, 1, 1, 300])
    critters = model.population()
    assert critters["mem"][:, 4].tolist() == [300, 300]
    with pytest.raises(biota.UsageError, match="already has a critter"):
        model.set_population({**critters, "col": [5, 5], "row": [6, 6]})
    critters["mem"][1, 8] = 7
    critters["direction"][:] = 0
    model.set_population({name: column[1:] for name, column in critters.items()})
    after = model.advance(2).population()
    assert [after[name].tolist() for name in ("id", "col", "row")] == [[2], [5], [8]]


@pytest.mark.parametrize("backend", BACKENDS)
def test_critters_of_2025_are_measured_and_their_evolution_is_told(backend, tmp_path):
    model = biota.loads("size 10 15", "yard.world", dialect="fall-2025", measure="species,actions", backend=backend)
    model.edit("place", type="critter", species="ant", program="1 = 1 --> forward;", positions=[{"col": 2, "row": 4}])
    critters = model.advance(1).population()
    critters["row"][:], critters["col"][:], critters["direction"][:] = 2, 4, 0
    model.set_population(critters)
    after = model.advance(2).population()
    assert (after["row"].tolist(), after["mem"].shape) == ([6], (1, 7))
    assert (model.stats["species_ant"], model.stats["action_forward"]) == (1, 3)
    assert model.ask("lineages")["lineages"][0]["counts"][-1] == 1
    assert model.ask("genome", id=1)["diff"][-1]["text"] == "1 = 1 --> forward;"
    model.save(tmp_path / "muller.svg")
    assert ">ant</text>" in (tmp_path / "muller.svg").read_text()


def test_evolving_populations():
    task = EXAMPLES / "evolu/modulo_3.toml"
    search = biota.load(task, set={"population": 64})
    genomes = search.population()
    assert np.array_equal(evolu.Evaluator.from_task(task).score(genomes["genome"], genomes["length"]), genomes["score"])
    search.set_population({name: column[::-1] for name, column in genomes.items()})
    assert np.array_equal(search.population()["score"], genomes["score"][::-1])

    worlds = biota.load(EXAMPLES / "simulanka/tutorial.sim", instances=3).advance()
    plants = pd.DataFrame(worlds.population())
    assert len(plants) == 3 * 12
    assert plants[plants["world#"] == 0].tall.sum() == worlds.stats["best"]


HEIRS = """
ENVIRONMENT { steps: 1 }
SPECIES { A { n: 1, on: false, genes: [1], word: "up", friend: 0 } }
SPAWN { spawn A @ (0, 0); spawn A @ (1, 0); }
FITNESS {
    if (n == 0) { friend = self; word = "down"; }
    return n + 10 * on + 100 * genes[len(genes) - 1] + 1000 * (word == "down") + 10000 * friend.x;
}
MUTATE { }
EVOLVE { instances: 2 }
"""


@pytest.mark.parametrize("backend", BACKENDS)
def test_changes_to_individuals_are_inherited(backend):
    model = biota.loads(HEIRS, "heirs.sim", backend=backend).advance()
    assert model.stats["best"] == 101
    before = model.hash
    model.set_population(model.population())
    assert model.hash == before

    table = model.population()
    table["n"][0], table["on"][0], table["genes"][0], table["word"][0] = 2, 1, np.arange(1000) % 4, "down"
    model.set_population({**table, "friend": [{"individual": 1}, 0, 0, 0]})
    model.save("changed.biota")
    assert model.advance().stats["best"] == 11312
    assert biota.load("changed.biota", backend="reference").advance().hash == model.hash


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"n": [5, 5, 5, [1]]}, "'n' of individual 1 in world 1: the program stores only values of type integer there"),
        ({"genes": [["up"]] * 4}, "only values of type integer in its lists"),
        ({"n": [2**31] * 4}, "32-bit"),
        ({"n": [np.nan] * 4}, "32-bit"),
        ({"word": ["sideways"] * 4}, "in the program"),
        ({"friend": [{"individual": 2}] * 4}, "the world lacks"),
        ({"m": [1] * 4}, "no such property"),
        ({"n": [1]}, "each of the 4"),
        ({"world#": [0, 0, 0, 1]}, "another world"),
    ],
)
def test_a_refused_change_to_individuals_changes_nothing(columns, cause):
    model = biota.loads(HEIRS, "heirs.sim", backend="reference")
    with pytest.raises(biota.UsageError, match="first generation"):
        model.set_population({"n": [2] * 4})
    before = model.advance().hash
    with pytest.raises(biota.UsageError, match=cause):
        model.set_population(columns)
    assert model.hash == before


def test_errors_and_warnings_carry_their_places():
    with pytest.raises(biota.SourceError) as caught:
        biota.loads(LIFE.read_text() + "\nint twice = wdith;", "a:1.hip")
    first = biota.diagnostics(caught.value)[0]
    assert (first["file"], first["line"]) == ("a:1.hip", len(LIFE.read_text().splitlines()) + 2)
    assert (first["column"], first["end_column"], first["help"]) == (13, 18, "did you mean 'width'?")
    with pytest.warns(biota.BiotaWarning, match="ignored"):
        biota.loads("size 10 14\nrock 99 99", "far.world")
    for options in ({"colour": "energy"}, {"backend": "gpu"}, {"seed": -1}, {"set": {"wdith": 1}}):
        with pytest.raises(biota.Error):
            biota.load(LIFE, **options)


@pytest.mark.parametrize("sweeps", [False, True])
def test_other_threads_run_and_ctrl_c_stops_it(sweeps):
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    model = biota.load(EXAMPLES / "hipster/forest_fire.hip", set=SMALL)
    # The timer's thread can only raise the signal if the GIL is free.
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        biota.sweep(EXAMPLES / "hipster/forest_fire.hip", set=SMALL, steps=10**15) if sweeps else model.advance(10**15)
    assert biota.load(EXAMPLES / "hipster/forest_fire.hip", set=SMALL).advance(model.step).hash == model.hash


def test_a_sweeps_rows_are_single_runs():
    table = pd.DataFrame(
        biota.sweep(LIFE, {"width": [20, -1], "density": np.array([0.25, 0.5])}, seeds=2, steps=5, set={"height": 9})
    )
    assert list(table) == ["width", "density", "seed", "step", "hash", "alive", "error"]
    single = biota.load(LIFE, seed=2, set={"width": 20, "height": 9, "density": 0.5}).advance(5)
    assert table.iloc[3].tolist() == [20, 0.5, 2, 5, single.hash, single.stats["alive"], ""]
    assert table.alive[4:].isna().all()
    assert "dimension" in table.error[4]


def test_custom_commands_run_and_their_exceptions_come_through():
    seen = []
    language = evolu.Language("ROBOT", ["bump"], ["beep"])
    language.add_condition("if_over", lambda program, number: number > 200)
    language.add_action("turn", lambda program, way: (seen.append(way), program.send("beep")), ["left", "right"])
    genome = language.assemble("rule\n if_signal bump\n if_over 300\n turn right\nrule\n if_over 5\n turn left")
    program = language.program(genome)
    program.listen(seen.append)
    program.signal("bump")
    assert seen == ["right", "beep"]
    with pytest.warns(biota.BiotaWarning):
        scores = evolu.Evaluator(language, [[("bump", ["beep"])]]).score([genome, b""])
    assert scores[0] == evolu.PERFECT_SCORE > scores[1]
    with pytest.raises(TypeError):
        language.program(language.assemble("rule\n if_over\n turn left")).signal("bump")


def test_batches_score_alike_on_each_back_end():
    language = evolu.Language("DOOR", ["knock"], ["open"])
    genomes = np.random.default_rng(2).integers(256, size=(500, 24), dtype=np.uint8)
    plain, compiled = (evolu.Evaluator(language, [["knock", ("knock", ["open"])]], backend=name) for name in BACKENDS)
    assert np.array_equal(plain.score(genomes), compiled.score(genomes))
    assert compiled.trace(language.assemble("rule\n if_signal knock\n send_signal open")) == [[], ["open"], ["open"]]


def test_counts_a_patterns_steps_and_cells_past_two_to_the_64():
    model = biota.load(EXAMPLES / "patterns/r_pentomino.rle", algorithm="hashlife").advance(10**30).advance(1)
    assert (model.step, model.stats) == (10**30 + 1, {"population": 116})
    assert copy.deepcopy(model).step == 10**30 + 1
    # A square of side 2**40, with a block in each 8 x 8 cells.
    blocks = "[M2]\n$.**$.**$\n" + "".join(f"{level}{f' {level - 3}' * 4}\n" for level in range(4, 41))
    assert biota.loads(blocks).stats == {"population": 2**76}
    with pytest.raises(biota.UsageError, match="only HashLife"):
        biota.load(EXAMPLES / "patterns/r_pentomino.rle", algorithm="tiles").advance(2**64)
