"""The `biota` command, which the package carries."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    here = Path(__file__).parent
    # In a build folder, the command is beside the folder that holds the package.
    program = here / "bin" / "biota" if (here / "bin").exists() else here.parent.parent / "biota"
    # Python ignores this signal, and the command would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, ["biota", *sys.argv[1:]])


if __name__ == "__main__":
    main()
