"""The `biota` command, which the package carries."""

import os
import signal
import sys
from pathlib import Path

from ._companions import python_path


def main() -> None:
    here = Path(__file__).parent
    # In a build folder, the command is beside the folder that holds the package.
    program = here / "bin" / "biota" if (here / "bin").exists() else here.parent.parent / "biota"
    # Python ignores this signal, and the command would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execve(program, ["biota", *sys.argv[1:]], {**os.environb, b"BIOTA_PYTHON_PATH": python_path()})


if __name__ == "__main__":
    main()
