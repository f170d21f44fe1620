"""`python -m eoqlib` is the `eoq` command."""

import sys

from ._command.cli import main

if __name__ == "__main__":
    sys.exit(main())
