"""The program: ``python -m exactmo`` equals ``exactmo``."""

import gc
import sys


def run() -> None:
    # Collecting garbage while modules load and unload would be a sixth of an easy instance's time.
    gc.set_threshold(100_000)
    from exactmo.cli import main

    code = main()
    gc.freeze()
    sys.exit(code)


if __name__ == "__main__":
    run()
