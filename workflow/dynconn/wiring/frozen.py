"""Hands a run's plan to its cluster jobs, which would otherwise read the config as it is then."""

import atexit
import os
import pickle
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

_VARIABLE = "DYNCONN_PLAN"
_FOLDER = Path(".snakemake/dynconn")


def freeze(plan: Any) -> None:
    """The file lasts as long as the run, and is read by the same code only."""
    _FOLDER.mkdir(parents=True, exist_ok=True)
    with NamedTemporaryFile(prefix="plan-", dir=_FOLDER, delete=False) as file:
        pickle.dump(plan, file)
    os.environ[_VARIABLE] = str(path := Path(file.name).absolute())
    atexit.register(path.unlink, missing_ok=True)


def frozen_plan() -> Any:
    """None outside a cluster job."""
    path = Path(os.environ.get(_VARIABLE, ""))
    return pickle.loads(path.read_bytes()) if path.is_file() else None
