"""``python -m exactmo`` equals ``exactmo``."""

import sys

from exactmo.cli import main

if __name__ == "__main__":
    sys.exit(main())
