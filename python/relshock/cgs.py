"""Units for runs in which lengths are in centimetres and energies in ergs.

With c = 1 a time is the distance that light travels in it, and a mass is its rest energy. Multiply
by a unit to give a number to relshock, and divide by it to take one back. KELVIN is the energy k T,
and GAUSS suits a field whose pressure is b²/2.
"""

from ._core import DAY, GAUSS, GRAM, KELVIN, PARSEC, PROTON_MASS, SECOND, SOLAR_MASS, YEAR

__all__ = [
    "DAY",
    "GAUSS",
    "GRAM",
    "KELVIN",
    "PARSEC",
    "PROTON_MASS",
    "SECOND",
    "SOLAR_MASS",
    "YEAR",
]
