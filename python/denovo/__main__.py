"""The `denovo` command."""

import os
import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and returns its exit code."""
    # Python's own handler would act only once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    is_script = __name__ != "__main__" and os.access(sys.argv[0], os.X_OK)
    program = [os.path.abspath(sys.argv[0])] if is_script else [sys.executable, "-P", "-m", "denovo"]
    return _native.main(program, ["denovo", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
