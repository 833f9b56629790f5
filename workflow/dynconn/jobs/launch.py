"""The script that every rule starts: `python -P launch.py STEP LOG`.

It loads the package from its own location. Putting the package's parent on the path instead
would show a rule's environment all of the host's site-packages.
"""

import sys
from importlib import import_module, util
from pathlib import Path

if __name__ == "__main__":
    spec = util.spec_from_file_location("dynconn", Path(__file__).parents[1] / "__init__.py")
    assert spec and spec.loader
    sys.modules["dynconn"] = package = util.module_from_spec(spec)
    spec.loader.exec_module(package)
    sys.exit(import_module("dynconn.jobs.runner").main(sys.argv[1], Path(sys.argv[2])))
