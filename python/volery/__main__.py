"""The `volery` command."""

import signal
import sys

from . import _native


def main() -> None:
    # The command handles Ctrl-C itself, or ends at it, as the plain binary does.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    launcher = [sys.executable, "-P", "-m", "volery"]
    sys.exit(_native.main(["volery", *sys.argv[1:]], launcher))


if __name__ == "__main__":
    main()
