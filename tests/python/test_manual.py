"""Runs what the README and the manual tell people to type, page by page."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
PAGES = [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]


def blocks(page, language):
    return [text for tag, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S) if tag == language]


def commands(page):
    """Without those that only show a form, such as `biota run FILE`."""
    lines = (re.sub(r"\s{2,}.*", "", line) for block in blocks(page, "") for line in block.splitlines())
    found = (re.fullmatch(r"(?:biota|\./dev) (?!test|wheel|serve|bench|.*--connect)(.*)", line) for line in lines)
    return [
        shlex.split(each[1]) for each in found if each and not re.search(r"FILE|FOLDER|COMMAND|FORMAT|CRITTER", each[1])
    ]


@pytest.fixture(autouse=True)
def examples(scratch):
    shutil.copytree(SOURCE / "examples", "examples")
    shutil.copy("examples/simulanka/tutorial.sim", "bed.sim")


def view(run, build, words):
    if (
        "built without"
        in subprocess.run([build / "biota", "view", "--frames", "1"], env={}, capture_output=True, text=True).stderr
    ):
        return
    run("xvfb-run", "--auto-servernum", build / "biota", *words, "--frames", 2, "--screenshot", "window.png")
    assert Path("window.png").stat().st_size > 5000


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_succeed(page, run, build):
    for words in commands(page):
        view(run, build, words) if words[0] == "view" else run(build / "biota", *words)


def test_the_servers_page(run, build):
    serve, connect, curl = (
        *blocks(SOURCE / "docs/server.md", "")[0].splitlines(),
        blocks(SOURCE / "docs/server.md", "")[1],
    )
    with open("log", "w") as log:
        server = subprocess.Popen(
            [build / "biota", *serve.split()[1:], "--port", "0", "--write-password", "..."], stdout=log
        )
    try:
        while not (address := re.search(r"http://(\S+)\n", Path("log").read_text())):
            assert server.poll() is None
            time.sleep(0.05)
        output = run("bash", "-ec", curl.replace("localhost:8080", address[1]), env={**os.environ, "no_proxy": "*"})
        view(run, build, [*connect.replace("localhost:8080", address[1]).split()[1:], "--password", "..."])
    finally:
        server.send_signal(signal.SIGTERM)
    assert server.wait() == 130
    assert '"current_timestep":100' in output
    assert Path("world.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(run(build / "biota", "run", "meadow.biota", "--steps", 0, "--json"))["step"] == 100


def test_the_architecture_page_shows_the_compilers_real_forms(run, build):
    page = SOURCE / "docs/architecture.md"
    Path("majority.hip").write_text(blocks(page, "hipster")[0])
    for language, target in (("ir", "ir"), ("kernel", "cpu")):
        output = run(build / "biota", "emit", "majority.hip", "--target", target, "--vector-bits", 128)
        assert blocks(page, language)
        assert all(block in output for block in blocks(page, language))


def test_the_tutorial_shows_the_whole_of_its_example(run, build):
    Path("typed.hip").write_text("".join(blocks(SOURCE / "docs/tutorial.md", "hipster")))
    typed, example = (
        json.loads(run(build / "biota", "run", file, "--steps", 9, "--json"))
        for file in ("typed.hip", "examples/hipster/ising.hip")
    )
    assert (typed["hash"], typed["stats"]) == (example["hash"], example["stats"])


def test_the_python_page(run):
    run(sys.executable, "-c", "\n".join(blocks(SOURCE / "docs/python.md", "python")) + "assert moves == ['right']")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
