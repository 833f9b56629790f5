"""`python -m dynconn` is the `dynconn` command."""

import sys

from dynconn.cli.main import main

sys.exit(main())
