"""What the benchmark scripts share. Importing it limits BLAS to one thread."""

import os
import platform
import sys
import time
from pathlib import Path

import numpy as np
import scipy.linalg
from threadpoolctl import threadpool_limits

THREADS = None if "--default-threads" in sys.argv else 1
threadpool_limits(THREADS)


def machine():
    """One line on the hardware and the software."""
    cpu, info = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if info.exists():
        names = [line for line in info.read_text().splitlines() if line.startswith("model name")]
        cpu = names[0].split(": ")[1] if names else cpu
    return (
        f"{cpu}, {os.cpu_count()} cores, BLAS threads: {THREADS or 'default'}. "
        f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}."
    )


def best_times(*functions, repeats=5):
    """Each function's best time in seconds. They take turns, so a slow spell hits them alike."""
    best = [np.inf] * len(functions)
    for _ in range(repeats):
        for i, function in enumerate(functions):
            start = time.perf_counter()
            function()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def table(header, rows):
    """Print a Markdown table."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()


def report(targets):
    """Print whether each named target was met, and exit with an error if one was not."""
    for name, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {name}")
    sys.exit(0 if all(targets.values()) else 1)
