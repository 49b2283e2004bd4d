"""`python -m crewlab`."""

import sys

from crewlab.cli import main

if __name__ == "__main__":
    sys.exit(main())
