"""Where the `netaug` command starts. It loads nothing heavy itself."""

import gc
import signal
import sys
import time
from collections.abc import Sequence
from importlib import import_module


def main() -> None:
    started = time.monotonic()
    # Loading libraries makes many objects and frees none, so scanning them for garbage, now or
    # at exit, is time lost on every run.
    gc.disable()
    try:
        import_module("netaug_adapters.cli.commands")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    gc.freeze()
    gc.enable()
    code = run(sys.argv[1:], started)
    gc.freeze()
    sys.exit(code)


def run(arguments: Sequence[str], started: float | None = None) -> int:
    """Run a command and return its exit code. The time limit counts from `started`, or now."""
    from netaug_adapters.cli.commands import dispatch

    return dispatch(arguments, time.monotonic() if started is None else started)
