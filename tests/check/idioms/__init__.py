"""Random programs around idioms of everyday C on which a slicer easily goes wrong.

An idiom is a function that draws a random `Fragment`. A module holds a family of them.
"""
from __future__ import annotations

from . import (aliasing, allocators, casts, constants, helpers, language, locks, openmp, preprocessor, races, synchronisation,
               undefined)
from .generator import Idiom

MEMORY = (casts, allocators, helpers, constants)
FAMILIES: dict[str, list[Idiom]] = {
    module.__name__.rpartition(".")[2]: module.IDIOMS
    for module in (undefined, aliasing, races, synchronisation, openmp, preprocessor, language, *MEMORY)
}
# What `--kind` can name: a family, one idiom, or `memory` for the families that test the memory analysis.
KINDS = FAMILIES | {idiom.__name__: [idiom] for family in FAMILIES.values() for idiom in family}
KINDS["memory"] = [idiom for module in MEMORY for idiom in module.IDIOMS]
# These are drawn only on request: many start threads of their own, and beside another idiom have too many states.
KINDS |= {"locks": locks.IDIOMS} | {idiom.__name__: [idiom] for idiom in locks.IDIOMS}
