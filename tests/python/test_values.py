"""Models as values, and options in whatever form Python has them."""

import copy
import multiprocessing
import pickle

import numpy as np
import pytest

import biota

EXAMPLES = biota.examples()
KINDS = {
    "hipster/life.hip": {"set": {"width": 70, "height": 40}},
    "patterns/acorn.rle": {},
    "critters/maze.world": {},
    "simulanka/tutorial.sim": {},
    "evolu/modulo_3.toml": {},
}
WAYS = [copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]
TWO_FIELDS = "dimension(4, 2); neighbourhood E = [1, 0]; state { int a; int b; } updater { } mapper { return(0); }"


def hash_after_three(model):
    return model.advance(3).hash


def advanced(model):
    return model.advance(3)


@pytest.mark.parametrize("name", KINDS)
def test_a_copy_shares_nothing_and_has_the_same_future(name):
    model = biota.load(EXAMPLES / name, seed=5, backend="reference", **KINDS[name]).advance(1)
    before = model.hash
    copies = [way(model) for way in WAYS]
    futures = [each.advance(2).hash for each in copies]
    assert (model.step, model.hash) == (1, before)
    assert futures == [model.advance(2).hash] * 3
    assert all((each.backend, each.seed, each.stats) == ("reference", 5, model.stats) for each in copies)


@pytest.mark.parametrize("backend", ["reference", "cpu"])
@pytest.mark.parametrize("code", ["xq4_153", "xp15_4r4z4r4"])
def test_a_copy_remembers_the_states_it_has_seen(code, backend):
    model = biota.load(code, until_stable=True, backend=backend).advance(3)
    twin = copy.copy(model).advance(100)
    assert (twin.step, twin.stats) == (model.advance(100).step, model.stats)
    assert twin.stats["stable_since"] == 0
    assert copy.copy(twin).finished


def test_until_stops_a_model_its_copy_and_a_sweep_alike():
    epidemic = EXAMPLES / "hipster/epidemic.hip"
    options = {"set": {"width": 24, "height": 24}, "until": "infected == 0", "every": 5}
    model = biota.load(epidemic, **options).advance(3)
    twin = copy.copy(model).advance(10_000)
    assert model.advance(10_000).finished
    assert (model.stats["infected"], model.stats["until_met"], model.step % 5) == (0, 1, 0)
    table = biota.sweep(epidemic, **options)
    assert (twin.step, twin.hash) == (model.step, model.hash) == (table["step"][0], table["hash"][0])
    model.set_field("status", [[1]], at=(0, 0))
    assert not model.finished
    with pytest.raises(biota.UsageError, match="it has step, susceptible, infected, recovered"):
        biota.load(epidemic, until="sick == 0")
    with pytest.raises(biota.UsageError, match="needs --until"):
        biota.load(epidemic, every=5)


def test_a_copy_keeps_its_precision_and_its_creature():
    model = biota.load(EXAMPLES / "lenia/creatures.json", creature="#2", precision="single").advance(3)
    twin = copy.copy(model).advance(2)
    assert model.advance(2).hash == twin.hash
    assert (model.field("a") == model.field("a").astype("float32")).all()
    assert model.stats["mass"] == pytest.approx(model.field("a").sum())


def test_a_field_that_overflows_is_a_warning():
    model = biota.load(EXAMPLES / "hipster/gray_scott.hip", set={"width": 16, "height": 16})
    model.set_field("v", [[1e200]], at=(0, 0))
    with pytest.warns(biota.BiotaWarning, match="'u' turned to NaN or infinity at step 1,"):
        model.advance(40)


def test_tuning_can_be_turned_off_and_a_copy_keeps_that():
    model = biota.load(EXAMPLES / "hipster/life.hip", tune=False).advance(5)
    assert model.__getstate__()["_options"] == {"tune": False}
    assert copy.copy(model).advance(5).hash == biota.load(EXAMPLES / "hipster/life.hip").advance(10).hash
    with pytest.raises(biota.UsageError, match="tune"):
        biota.load(EXAMPLES / "hipster/life.hip", tune="off")


def test_a_copy_keeps_its_goal_its_look_and_its_steering():
    search = biota.load(EXAMPLES / "simulanka/tutorial.sim", until_fitness=-(10**6), backend="reference")
    assert copy.copy(search).advance(5).step == 1

    world = biota.load(EXAMPLES / "critters/maze.world", colour="energy", backend="reference")
    world.edit("control", id=int(world.population()["id"][0]), action="left")
    world.note = ["mine"]
    twin = copy.deepcopy(world)
    assert twin.png() == world.png()
    assert twin.advance(3).hash == world.advance(3).hash
    assert twin.note == world.note
    assert twin.note is not world.note


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_models_go_to_other_processes_and_come_back(method):
    # It is large enough that this process has started its threads.
    models = [
        biota.load(rule="B3/S23", size=(2048, 2048), soup=0.4, seed=seed, threads=2).advance(20) for seed in (1, 2)
    ]
    with multiprocessing.get_context(method).Pool(2) as pool:
        hashes = pool.map_async(hash_after_three, models).get(200)
        back = pool.map_async(advanced, models).get(200)
        with pytest.raises(biota.Error, match="cannot read"):
            pool.apply_async(biota.load, ["no.hip"]).get(200)
    assert hashes == [each.hash for each in back] == [hash_after_three(each) for each in models]


@pytest.mark.parametrize("size", [[8, 6], (8, 6), np.array([8, 6]), (np.int8(8), np.uint64(6)), ("8", "6"), ["8x6"]])
def test_a_size_may_be_any_pair(size):
    assert biota.load(rule="B3/S23", size=size, backend="reference").field("alive").shape == (6, 8)


def test_numpy_scalars_are_numbers_and_flags():
    plain = biota.load(rule="B3/S23", size="8x8", soup=0.3, seed=7, until_stable=True, backend="reference")
    numpy = biota.load(
        rule=np.str_("B3/S23"),
        size="8x8",
        soup=np.float32(0.3),
        seed=np.uint64(7),
        until_stable=np.True_,
        threads=np.int64(1),
        backend="reference",
    )
    assert numpy.advance(np.int32(2)).hash == plain.advance(2).hash
    assert "period" in numpy.stats
    assert "period" not in biota.load("xs4_33", until_stable=np.False_, backend="reference").stats
    with pytest.raises(biota.UsageError, match="whole number"):
        plain.advance(np.float32(2.5))
    with pytest.raises(biota.UsageError, match="whole number"):
        biota.load("xs4_33", seed=1.5)


def test_places_and_fields_pair_off_with_patterns():
    np.save("five.npy", [[5]])
    np.save("six.npy", [[6]])
    model = biota.loads(
        TWO_FIELDS,
        pattern_field=("b", "a"),
        pattern_at=np.array([[0, 1], [3, 0]]),
        pattern=("five.npy", "six.npy"),
        backend="reference",
    )
    assert (model.field("b")[1, 0], model.field("a")[0, 3]) == (5, 6)
    assert biota.loads(TWO_FIELDS, pattern="five.npy", pattern_at=[1, 0], backend="reference").field("a")[0, 1] == 5
    for at in (np.array([2, 1]), [2, 1], (np.int16(2), 1.0)):
        model.set_field("a", [[at[0] + 7]], at=at)
        assert model.field("a")[1, 2] == 9
    with pytest.raises(biota.UsageError, match="an x and a y"):
        model.set_field("a", [[1]], at=[1, 1, 1])
    with pytest.warns(biota.BiotaWarning, match="only the first counts"):
        biota.load(rule=["B3/S23", "B36/S23"], size="8x8", backend="reference")


@pytest.mark.parametrize("seeds", [[3, 9], (3, 9), np.array([3, 9]), range(3, 10, 6)])
def test_a_sweep_takes_the_seeds_themselves(seeds):
    options = {"rule": "B3/S23", "size": [8, 8], "soup": 0.4, "backend": "reference"}
    table = biota.sweep(seeds=seeds, steps=np.int64(2), **options)
    assert table["seed"].tolist() == [3, 9]
    assert table["hash"].tolist() == [biota.load(seed=seed, **options).advance(2).hash for seed in (3, 9)]
    with pytest.raises(biota.UsageError, match="either"):
        biota.sweep(seeds=seeds, seed=1, **options)
