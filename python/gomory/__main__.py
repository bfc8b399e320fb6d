"""The `gomory` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line of this process, and returns the exit code."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    arguments = sys.argv[1:]
    launcher = [sys.executable, *sys.orig_argv[1 : len(sys.orig_argv) - len(arguments)]]
    return _native.main(launcher, arguments)


if __name__ == "__main__":
    sys.exit(main())
