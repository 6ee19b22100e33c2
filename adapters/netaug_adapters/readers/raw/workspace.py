"""An empty folder for the copy that GDAL reads."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from netaug.errors import InputError


@contextmanager
def workspace() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about Z and M values, and the copy's name
        try:
            yield Path(folder)
        except InputError:
            raise
        except Exception as error:  # a damaged file makes pyogrio raise errors of any class
            reason = str(error).replace(f"{folder}/", "").split(";")[0]
            raise InputError(f"It is broken or cut short ({reason}). Export it again.") from None
