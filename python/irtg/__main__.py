"""The `irtg` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command on the process's arguments, and returns its exit status."""
    # Python's own handler would only run once the command is over.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["irtg", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
