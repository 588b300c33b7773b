"""Exact solutions.

Each `sample` takes positions of any shape, and gives a dict of arrays of that shape: 'rho', 'u',
'p', 'ut', 'b', 'v' and 'lorentz'. Such a dict also serves as the initial state of a `Simulation`.
"""

from ._core import (
    BlandfordMcKee,
    Michel,
    RiemannSolution,
    SedovTaylor,
    ShockReflection,
    StandingShock,
)

__all__ = [
    "BlandfordMcKee",
    "Michel",
    "RiemannSolution",
    "SedovTaylor",
    "ShockReflection",
    "StandingShock",
]
