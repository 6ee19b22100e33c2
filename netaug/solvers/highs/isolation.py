"""Integer search in a child process.

On a large program HiGHS can go a minute without looking at the clock or a callback. Only a
process can be stopped whatever it is doing.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO, Any

from netaug.arrays import Floats
from netaug.solvers.control import Control
from netaug.solvers.highs import branching

GRACE_SECONDS = 0.25  # for the child to hand in its bound once told to stop
# Windows sends Ctrl-C to every process of a group, and the parent must decide what it means.
_OWN_GROUP = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)


def search_in_child(
    highs: Any,
    options: Mapping[str, object],
    start: Floats | None,
    control: Control,
    tell: Callable[[str, Any], None],
) -> bool:
    """As `branch_and_bound`. False if no child could do it, as in an embedded interpreter."""
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return False
    # Imports pass over the entries that are not text, so the child needs none of those.
    folders = [entry for entry in sys.path if entry and isinstance(entry, str)]
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", branching.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(folders)},
            creationflags=_OWN_GROUP,
        )
    except OSError:
        return False
    assert child.stdin
    assert child.stdout
    messages: queue.Queue[tuple[str, Any]] = queue.Queue()
    reader = threading.Thread(target=_read, args=(child.stdout, messages), daemon=True)
    reader.start()
    try:
        pickle.dump((dict(options), branching.model_of(highs), start), child.stdin)
        child.stdin.flush()
        return _relay(messages, child.stdin, control, tell)
    except OSError:
        return False
    finally:
        child.kill()
        child.wait()
        reader.join()
        child.stdout.close()
        with contextlib.suppress(OSError):
            child.stdin.close()


def _read(replies: IO[bytes], messages: queue.Queue[tuple[str, Any]]) -> None:
    with contextlib.suppress(EOFError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(replies))
    messages.put(("died", None))


def _relay(
    messages: queue.Queue[tuple[str, Any]],
    requests: IO[bytes],
    control: Control,
    tell: Callable[[str, Any], None],
) -> bool:
    give_up_at = float("inf")
    while time.monotonic() < give_up_at:
        if control.expired and not requests.closed:
            requests.close()
            give_up_at = time.monotonic() + GRACE_SECONDS
        with contextlib.suppress(queue.Empty):
            kind, content = messages.get(timeout=0.05)
            if kind == "died":
                return control.expired
            tell(kind, content)
            if kind == "bound":
                break
    return True
