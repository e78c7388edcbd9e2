"""The Debian package, unpacked away from the checkout; the commands of a first run; and the files for editors."""

import json
import re
import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def package(run, build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deb")
    run("cpack", "--config", build / "CPackConfig.cmake", "-B", folder, cwd=folder)
    return next(folder.glob("*.deb"))


@pytest.fixture(scope="module")
def prefix(run, package):
    run("dpkg-deb", "--extract", package, package.parent / "root")
    return package.parent / "root/usr"


def test_the_command_runs_compiled_and_names_what_it_needs(run, package, prefix, summary):
    words = [prefix / "share/biota/examples/hipster/life.hip", "--steps", 9, "--backend", "cpu"]
    installed = run(prefix / "bin/biota", "run", *words, "--json", env={"PATH": "/usr/bin", "HOME": str(Path.cwd())})
    assert json.loads(installed)["hash"] == summary(*words)["hash"]
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("g++", "libtbb", "libzstd", "libcpp-httplib"))
    assert not re.search("cuda|mpi", depends)
    assert r"\-\-until\-stable" in (prefix / "share/man/man1/biota.1").read_text()


@pytest.mark.parametrize(
    ("target", "example"),
    [
        ("run_automata_on_cpu", "hipster/life.hip"),
        ("run_critters_on_cpu", "critters/meadow.world"),
        ("run_all_on_cpu", "patterns/acorn.rle"),
        ("run_all_on_gpu", "hipster/life.hip"),
    ],
)
def test_the_small_commands_of_a_first_run_give_the_same_result(run, build, source, summary, target, example):
    small = build / "run_only" / target / "biota"
    words = [source / "examples" / example, "--steps", 9]
    assert json.loads(run(small, "run", *words, "--json"))["hash"] == summary(*words)["hash"]
    run(small, "check", source / "examples/simulanka/maze.sim", status=0 if "_all_" in target else 1)
    run(small, "serve", status=1)


def test_an_outside_project_builds_against_it(run, prefix):
    shutil.copytree(prefix / "share/biota/examples/embedding", "project")
    run("cmake", "-G", "Ninja", "-S", "project", "-B", "out", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "out")
    assert re.fullmatch("on (cpu|cuda) the glider is at 100, 100\n", run("out/glider"))


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sw", "sweep"),
        ("run --back", "--backend"),
        ("serve --backend c", "cpu cuda"),
        ("evolu as", "assemble"),
        ("evolu show --st", "--strip"),
    ],
)
def test_bash_completes(run, prefix, typed, offered):
    script = f'. "$0"; COMP_WORDS=(biota {typed}); COMP_CWORD={len(typed.split())}; _biota; echo "${{COMPREPLY[*]}}"'
    assert run("bash", "-c", script, prefix / "share/bash-completion/completions/biota").strip() == offered


def test_zsh_is_offered_the_options(run, prefix):
    script = '_arguments() { print -l -- "$@" }; words=(biota serve --); CURRENT=3; . "$0"'
    assert "*--port[" in run("zsh", "-c", script, prefix / "share/zsh/vendor-completions/_biota")


@pytest.mark.parametrize(
    ("language", "line", "scopes"),
    [
        (
            "hipster",
            "if rnd(0x2A) then iffy // if",
            "keyword.control support.function constant.numeric keyword.control comment.line",
        ),
        (
            "hipster",
            "measure m = count(chance(pi) ?",
            "keyword.other keyword.operator support.function support.function constant.language keyword.operator",
        ),
        ("hipster", "kernel k (R) normalised {", "keyword.other keyword.other"),
        ("critters", "ahead[1] --> eat;", "support.function constant.numeric keyword.control support.function"),
        ("simulanka", "SPAWN { spawn A @ self }", "keyword.other keyword.control keyword.operator variable.language"),
        ("evolu", "rule if_var_more_0 3 # up", "keyword.other keyword.control constant.numeric comment.line"),
    ],
)
def test_grammars_give_scopes(prefix, language, line, scopes):
    folder = prefix / "share/biota/editors"
    grammars = json.loads((folder / "package.json").read_text())["contributes"]["grammars"]
    path = next(each["path"] for each in grammars if each["language"] == language)
    rules = [
        (re.compile(rule.get("match") or rule["begin"]), rule["name"])
        for rule in json.loads((folder / path).read_text())["patterns"]
    ]
    found, place = [], 0
    while matches := [(match, name) for pattern, name in rules if (match := pattern.search(line, place))]:
        match, name = min(matches, key=lambda each: each[0].start())
        found.append(".".join(name.split(".")[:2]))
        place = match.end()
    assert found == scopes.split()


def test_check_gives_editors_json(run, build):
    Path('bad "one".critter').write_text("species: x\n1 = 1 --> eet;\n")
    Path("far.world").write_text("size 10 14\nrock 99 99\n")
    result = json.loads(
        run(build / "biota", "check", "--json", 'bad "one".critter', "far.world", "absent.hip", status=1)
    )
    places = [(each["file"], each["line"], each["column"], each["severity"]) for each in result["diagnostics"]]
    assert not result["ok"]
    assert ('bad "one".critter', 2, 11, "error") in places
    assert places[-2:] == [("far.world", 2, 1, "warning"), ("absent.hip", None, None, "error")]
