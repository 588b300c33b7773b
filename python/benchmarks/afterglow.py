"""Times one afterglow from Python and from Rust in turn: `python afterglow.py REFERENCE`.

REFERENCE is the program that `cargo build --release --example reference` makes.
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import relshock as rs
from relshock.cgs import PROTON_MASS, SECOND, YEAR

END = 1000 * YEAR
ROUNDS = 15


def in_python() -> float:
    started = time.perf_counter()
    shell = rs.Region.shell(1e53, 300, 100 * SECOND, 110 * SECOND)
    grid = rs.Grid.uniform(shell.start, shell.end, 200, "spherical")
    ends = ("cavity", rs.Boundary.medium((PROTON_MASS, 0, 1e-10 * PROTON_MASS)))
    run = rs.Simulation(
        grid, rs.TaubMathews(), shell, mesh="fluid", boundaries=ends, start_time=shell.end
    )
    run.run_until(END)
    return time.perf_counter() - started


def in_rust(program: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return float(subprocess.check_output([program, repr(END), Path(folder) / "end.bin"]))


if __name__ == "__main__":
    pairs = [(in_python(), in_rust(sys.argv[1])) for _ in range(ROUNDS)]
    print(f"rust_seconds: {min(rust for _, rust in pairs):.3f}")
    print(f"median_ratio: {statistics.median(python / rust for python, rust in pairs):.3f}")
