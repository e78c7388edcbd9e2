"""`biota bench`, the notebook for a hosted GPU, and the choice of GPU architectures at build time."""

import ast
import json
import os
import shutil
import sys
from pathlib import Path

import pytest


@pytest.fixture
def simulated(build):
    if not (build / "libcuda_sim.so").exists():
        pytest.skip("this build has no CUDA Toolkit")
    return {**os.environ, "BIOTA_CUDA_DRIVER": str(build / "libcuda_sim.so"), "BIOTA_SIM_ARCH": "86"}


def test_bench_times_every_kind_on_every_back_end_and_gives_a_runs_hashes(run, build, source, summary, simulated):
    result = json.loads(run(build / "biota", "bench", "--seconds", 0, "--json", env=simulated))
    rows = result["results"]
    assert result["ok"]
    assert "Simulated device 0" in result["hardware"]["cuda 0"]
    assert {(row["kind"], row["backend"]) for row in rows} == {
        (kind, backend)
        for kind in ("hipster", "pattern", "critters", "simulanka", "evolu")
        for backend in ("reference", "cpu", "cuda 0")
    }
    assert all(row["agrees"] and row["updates_per_second"] > 0 for row in rows)
    brain = summary(
        source / "examples/hipster/brians_brain.hip", "--set", "width=128", "--set", "height=128", "--steps", 17
    )
    assert [row["hashes"] for row in rows if row["workload"] == "brians_brain.hip"] == [[brain["hash"]]] * 3


@pytest.fixture
def installed(build, source):
    """The command in a prefix of its own, with one workload of two sizes."""
    Path("bin").mkdir()
    shutil.copy(build / "biota", "bin")
    shutil.copytree(source / "examples", "share/biota/examples")
    sizes = [{"count": side * side, "set": {"width": str(side), "height": str(side)}} for side in (127, 1024)]
    workload = {"file": "hipster/life.hip", "unit": "ce|ls", "steps": 17, "sizes": sizes}
    Path("share/biota/examples/bench.json").write_text(json.dumps([workload]))
    return Path("bin/biota").resolve()


def test_bench_takes_a_fast_back_end_to_a_larger_size_and_prints_markdown(run, installed):
    lines = run(installed, "bench", "--seconds", 0.1, "--threads", 1).splitlines()
    assert any(line.startswith("| cpu | ") and "1 thread" in line for line in lines)
    rows = [line.split(" | ") for line in lines if line.startswith("| `life.hip`")]
    assert [(row[1], row[2], row[4]) for row in rows[:2]] == [
        ("reference", r"16.1 k ce\|ls", "agree |"),
        ("cpu", r"1.05 M ce\|ls", "agree |"),
    ]


def test_bench_fails_for_a_gpu_that_gives_other_results_or_a_damaged_list(run, installed, simulated):
    few = {"count": 8, "set": {"population": "8"}}
    workload = {"file": "evolu/lock.toml", "unit": "genomes", "steps": 1, "sizes": [few]}
    Path("share/biota/examples/bench.json").write_text(json.dumps([workload]))
    run(installed, "bench", "--seconds", 0, env=simulated)
    table = run(installed, "bench", "--seconds", 0, env={**simulated, "BIOTA_SIM_CORRUPT": "1"}, status=1)
    assert table.splitlines()[-1].endswith("| DIFFER |")
    Path("share/biota/examples/bench.json").write_text("[{}]")
    run(installed, "bench", status=1)


def notebook_cells(source):
    notebook = json.loads((source / "examples/gpu/first_run.ipynb").read_text())
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code"]


def test_the_notebook_verifies_measures_and_draws(run, source, simulated):
    cells = notebook_cells(source)
    # A notebook shows the value of a cell's last expression.
    shown = ast.unparse(ast.parse(cells[-1]).body[-1])
    script = "\n".join([*cells, f"Path('shown.png').write_bytes(({shown})._repr_png_())", "print(model.backend)"])
    output = run(sys.executable, "-c", script, env={**simulated, "BENCH_SECONDS": "0", "PICTURE_STEPS": "2"})
    assert "The GPU passed." in output
    assert output.endswith("cuda\n")
    assert "| `meadow.world` | cuda 0 |" in Path("biota-bench.md").read_text()
    assert Path("shown.png").read_bytes().startswith(b"\x89PNG")


def test_the_notebook_installs_from_the_source_that_it_is_given(run, source):
    """The source is a stand-in, whose `dev` and whose package only say that they were used."""
    Path("origin/kernels").mkdir(parents=True)
    Path("origin/kernels/none").touch()
    Path("origin/dev").write_text('#!/bin/sh\necho "dev $1"\n')
    Path("origin/dev").chmod(0o755)
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], [*author, "commit", "-m", "Start"]):
        run("git", "-C", "origin", *words)
    Path("pip.py").write_text("import os, sys; print('pip', *sys.argv[1:], os.environ['BIOTA_PORTABLE'])")
    bare = {"PATH": os.environ["PATH"]}
    cell = notebook_cells(source)[0]
    run(sys.executable, "-c", cell, env=bare, status=1)
    output = run(sys.executable, "-c", cell.replace('SOURCE = ""', 'SOURCE = "origin"'), env=bare)
    assert "dev packages" in output
    assert f"pip install --quiet {Path('biota-source').resolve()} OFF" in output


@pytest.mark.parametrize(
    ("smi", "portable", "architectures"),
    [
        ("exit 9", "OFF", "75"),
        ("echo 8.6", "OFF", "86"),
        ("echo 9.0; echo 8.6; echo 8.6", "OFF", "86;90-real"),
        ("echo 8.9", "OFF", "86"),
        ("echo 6.1", "OFF", "75"),
        ("echo 14.0", "OFF", "75"),
        ("echo '[N/A]'", "OFF", "75"),
        ("echo 8.6", "ON", "75;80-real;86-real;90-real;120-real"),
    ],
)
def test_thrust_is_built_for_the_gpus_that_nvcc_knows_and_always_as_ptx(run, source, smi, portable, architectures):
    for name, body in (("nvidia-smi", smi), ("nvcc", "printf 'compute_%s\\n' 75 80 120 86 90")):
        Path(name).write_text(f"#!/bin/sh\n{body}\n")
        Path(name).chmod(0o755)
    Path("choose.cmake").write_text(f"""
        include({source}/cmake/cuda_architectures.cmake)
        biota_cuda_architectures(nvcc {portable} chosen)
        message(STATUS "${{chosen}}")""")
    path = f"{Path.cwd()}:{os.environ['PATH']}"
    assert run("cmake", "-P", "choose.cmake", env={"PATH": path}) == f"-- {architectures}\n"
