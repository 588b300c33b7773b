import os
import subprocess

import pytest

import relshock as rs

os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture
def tube():
    def build(initial=lambda x: (1, 0, 1000 if x < 0 else 0.01), cells=100, **settings):
        grid = rs.Grid.uniform(-0.5, 0.5, cells)
        return rs.Simulation(grid, rs.IdealGas(5 / 3), initial, **settings)

    return build


@pytest.fixture
def rust():
    """Runs benchmarks/reference.rs, which RELSHOCK_REFERENCE must name."""
    program = os.environ["RELSHOCK_REFERENCE"]
    return lambda *arguments: subprocess.run([program, *map(str, arguments)], check=True)
