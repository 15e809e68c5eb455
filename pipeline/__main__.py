import gc
import sys

from .cli import main

if __name__ == "__main__":
    gc.set_threshold(100_000)  # the default spends a tenth of a run looking for cycles among fresh imports
    sys.exit(main())
