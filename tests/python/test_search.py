import json
import os
import re
import shlex
import subprocess
import sys
import types
from pathlib import Path

import numpy as np
import pytest

import biota

EXAMPLES = biota.examples()
GRAY_SCOTT = EXAMPLES / "hipster/gray_scott.hip"
ELEMENTARY = EXAMPLES / "hipster/elementary.hip"
SMALL = {"width": 20, "height": 12}
BOWL = """float a = 0.0; int k = 0; dimension(1); neighbourhood E = [1]; state { boolean unused; }
updater { } mapper { return(0); } measure f = sum((a - 0.25) * (a - 0.25) + abs(k - 3));"""
CLOCK = """int by = 1; dimension(1); neighbourhood E = [1]; state { int t; }
updater { t = t + by; } mapper { return(0); }"""
RULES = [f"B{3 + i % 3}{i % 2 * '6'}/S{i % 9}" for i in range(40)]
BATCHES = {
    "arrays": (GRAY_SCOTT, {**SMALL, "feed": np.linspace(0.01, 0.08, 5)}, {}, "v"),
    "lanes": (ELEMENTARY, {"width": 70, "rule": np.arange(600) % 256}, {"init": "scattered"}, "on"),
    "rules": (None, {"rule": RULES}, {"soup": 0.4, "size": (9, 7), "measure": "activity,centre"}, "alive"),
    "critters": (EXAMPLES / "critters/grazer.critter", {"BUD_COST": [1, 5, 9]}, {"size": (10, 14)}, None),
}


def check_batch(kind, backend):
    source, settings, options, name = BATCHES[kind]
    count = max(np.size(values) for values in settings.values())
    batch = biota.Batch(source, set=settings, seeds=np.arange(count) * 3, backend=backend, **options).advance(4)
    if name:
        before = batch.field(name)
        batch.set_field(name, before[::-1])
    stats, hashes = batch.advance(3).stats, batch.hashes
    assert (len(batch), batch.step) == (count, 7)
    for run in (0, count // 2, count - 1):
        own = {key: values if np.ndim(values) == 0 else values[run] for key, values in settings.items()}
        alone = biota.load(source, set=own, seed=run * 3, backend="reference", **{**options, **({} if source else own)})
        alone.advance(4)
        if name:
            assert np.array_equal(before[run], alone.field(name))
            alone.set_field(name, before[count - 1 - run])
        assert alone.advance(3).hash == hashes[run]
        np.testing.assert_equal({key: values[run] for key, values in stats.items()}, alone.stats)


@pytest.mark.parametrize("backend", ["reference", "cpu"])
@pytest.mark.parametrize("kind", BATCHES)
def test_each_run_of_a_batch_is_a_single_run(kind, backend):
    check_batch(kind, backend)


def test_a_batch_shares_launches_on_a_gpu(build):
    if not (build / "libcuda_sim.so").exists():
        pytest.skip("this build has no CUDA")

    def launches(code):
        own = {"BIOTA_CUDA_DRIVER": str(build / "libcuda_sim.so"), "BIOTA_SIM_REPORT": "1"}
        program = f"import sys; sys.path.append({str(Path(__file__).parent)!r}); from test_search import *; {code}"
        done = subprocess.run([sys.executable, "-c", program], env=os.environ | own, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return int(re.findall(r"launches: (\d+)", done.stderr)[-1])

    launches("[check_batch(kind, 'cuda') for kind in BATCHES]")
    many = "biota.Batch(GRAY_SCOTT, set=SMALL | dict(feed=np.linspace(0, 0.1, {})), backend='cuda').advance(60)"
    assert launches(many.format(16)) < 2 * launches(many.format(2))


def test_a_batch_widens_its_planes_for_values_that_are_written():
    text = "dimension(5 cyclic); neighbourhood E = [1]; state { int v; } updater { v = E:v; } mapper { return(0); }"
    batch = biota.Batch(text, seeds=20, backend="cpu")
    values = np.arange(100).reshape(20, 5) - 7
    batch.set_field("v", values)
    assert np.array_equal(batch.advance(2).field("v")[:, 0], np.roll(values, -2, axis=1))
    assert batch.fields == ["v"]


def test_runs_of_a_batch_stop_at_their_own_condition():
    batch = biota.Batch(CLOCK, set={"by": [1, 2, 5]}, until="t >= 10", backend="reference").advance(7)
    assert (batch.steps.tolist(), batch.stats["until_met"].tolist()) == ([7, 5, 2], [0, 1, 1])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: biota.Batch(GRAY_SCOTT, set={"feed": [1, 2, 3], "drain": [1, 2]}), "'feed' has 3, 'drain' has 2"),
        (lambda: biota.Batch(GRAY_SCOTT, set={"feed": []}), "'feed' has 0"),
        (lambda: biota.Batch(GRAY_SCOTT, seeds=10**12), "too large"),
        (lambda: biota.Batch(GRAY_SCOTT, seeds=10**6), "a batch of 1000000 runs needs"),
        (lambda: biota.Batch(ELEMENTARY, set={"rule": [30, 1.5]}), "'1.5' is not a value of type int"),
        (lambda: biota.Batch(ELEMENTARY, seeds=2).field("off"), "The fields are: on"),
        (lambda: biota.Batch(ELEMENTARY, seeds=2).set_field("on", np.zeros((3, 1001))), "has the shape"),
        (lambda: biota.Batch(ELEMENTARY, set={"width": [8, 9]}).field("on"), "makes no array"),
        (lambda: biota.search(BOWL, {"a": (1, 0)}, minimise="f"), "the range is empty"),
        (lambda: biota.search(BOWL, {"a": (0, 1)}, minimise="g"), "no statistic 'g'"),
    ],
)
def test_what_is_faulty_is_refused(make, message):
    with pytest.raises(biota.Error, match=message):
        make()


def test_a_search_finds_what_the_command_does(run, build):
    Path("bowl.hip").write_text(BOWL)
    common = {"minimize": "f", "evaluations": 400, "steps": 0, "seed": 4, "backend": "reference"}
    found = biota.search(
        "bowl.hip", {"a": (-1, 1), "k": (0, 9)}, map={"k": (0, 10, 5)}, out="own.csv", plot=True, **common
    )
    words = [word for name, value in common.items() for word in (f"--{name}", value)]
    words += shlex.split("--vary a=-1:1 --vary k=0:9 --map k=0:10:5 --json --out out.csv --plot map.png")
    printed = json.loads(run(build / "biota", "search", "bowl.hip", *words))
    assert found == {name: printed[name] for name in found}
    assert (found["filled"], found["best"]["settings"]["k"], found.table["k"][0]) == (5, 3, 3)
    assert Path("own.csv").read_text() == Path("out.csv").read_text()
    assert found.png == Path("map.png").read_bytes()


def test_a_search_that_is_stopped_goes_on_from_its_journal():
    def stop_half_way(done, total):
        if done > total // 2:
            raise KeyboardInterrupt

    problem = {"vary": {"a": (-1, 1)}, "minimise": "f", "evaluations": 300, "steps": 0, "backend": "reference"}
    with pytest.raises(KeyboardInterrupt):
        biota.search(BOWL, out="out.csv", progress=stop_half_way, **problem)
    assert Path("out.csv.journal").stat().st_size > 10_000
    assert biota.search(BOWL, out="out.csv", **problem) == biota.search(BOWL, **problem)


def test_memory_is_flat_in_the_number_of_evaluations(build):
    def peak(evaluations):
        words = "search --size 4x4 --soup 0.5 --vary rule=life-like --map population=0:17:17 --maximise edges --steps 1"
        words += f" --backend cpu --threads 1 --evaluations {evaluations}"
        process = subprocess.Popen([build / "biota", *words.split()], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss

    # The first compiles the kernel. Both of the others have rounds of the largest size.
    peak(1000)
    assert peak(200_000) < peak(66_000) + 2048


def test_a_notebook_shows_a_bar_that_fills(monkeypatch):
    shown = []
    handle = types.SimpleNamespace(update=lambda bundle, raw: shown.append(bundle))
    display = types.SimpleNamespace(display=lambda bundle, raw, display_id: shown.append(bundle) or handle)
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setitem(sys.modules, "IPython.display", display)
    biota.search(BOWL, {"a": (0, 1)}, minimise="f", evaluations=50, steps=0, backend="reference")
    assert shown[-1]["text/html"].startswith('<progress value="50" max="50">')
    biota.sweep(text=BOWL, seeds=7, steps=0, backend="reference")
    assert shown[-1]["text/plain"].startswith("7 of 7 runs")


def test_a_sweep_averages():
    assert biota.sweep(text=CLOCK, steps=9, average_from=2, every=4, backend="reference")["t"].tolist() == [7]


def test_an_animation_is_the_commands_video(run, build):
    model = biota.load(EXAMPLES / "hipster/life.hip", set=SMALL, backend="reference")
    animation = model.animate(6, every=2)
    words = "--set width=20 --set height=12 --steps 6 --every 2 --image-size 512 --video life.gif --backend reference"
    run(build / "biota", "run", EXAMPLES / "hipster/life.hip", *words.split())
    assert (animation.gif, model.step) == (Path("life.gif").read_bytes(), 6)
    assert "data:image/gif;base64,R0lGOD" in animation._repr_html_()


def test_the_density_example_learns_and_measures_the_published_rule(run):
    *_, own, published = run(sys.executable, EXAMPLES / "python/density.py", 2).splitlines()
    assert float(own.split()[4]) > 0.6
    assert float(published.split()[3]) == pytest.approx(0.816, abs=0.006)
    assert Path("density.png").stat().st_size > 5000


def test_the_atlas_has_every_rule(run):
    counts = [
        int(line.split()[0].replace(",", ""))
        for line in run(sys.executable, EXAMPLES / "python/atlas.py", 1, "atlas.png", 8).splitlines()
    ]
    assert sum(counts) == 2**18
    assert Path("atlas.png").stat().st_size > 5000


def test_the_manuals_long_searches_start(run, build, source):
    commands = re.findall(r"^```sh\nbiota (.*?)^```", (source / "docs/search.md").read_text(), re.M | re.S)
    assert commands
    Path("examples").symlink_to(EXAMPLES)
    for command in commands:
        words = shlex.split(command.replace("\\\n", " "))
        words[words.index("--evaluations") + 1] = "3"
        assert json.loads(run(build / "biota", *words, "--json"))["evaluations"] == 3
