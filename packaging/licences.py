"""licences.py ENVIRONMENT FOLDER PACKAGE...: gathers the licences of those packages of conda's, and pybind11's."""

import json
import shutil
import sys
from importlib import metadata
from pathlib import Path


def main(environment: Path, folder: Path, names: list[str]) -> None:
    records = [json.loads(path.read_text()) for path in (environment / "conda-meta").glob("*.json")]
    homes = {record["name"]: Path(record["extracted_package_dir"]) for record in records}
    for name in names:
        shutil.copytree(homes[name] / "info/licenses", folder / name, dirs_exist_ok=True)
    (folder / "pybind11").mkdir(exist_ok=True)
    shutil.copy(next(f.locate() for f in metadata.files("pybind11") or [] if f.name == "LICENSE"), folder / "pybind11")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
