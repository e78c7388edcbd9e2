import json
import os
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ["BIOTA_BUILD"])
os.environ["XDG_CACHE_HOME"] = str(BUILD / "test-cache")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def build():
    return BUILD


@pytest.fixture(scope="session")
def source():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def run():
    def output_of(*words, status=0, **options):
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
        assert done.returncode == status, f"{words}\n{done.stdout}{done.stderr}"
        return done.stdout

    return output_of


@pytest.fixture(scope="session")
def summary(run):
    return lambda *words: json.loads(run(BUILD / "biota", "run", *words, "--json").splitlines()[-1])
