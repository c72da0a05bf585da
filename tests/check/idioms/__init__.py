"""Random programs around idioms of everyday C on which a slicer easily goes wrong.

An idiom is a function that draws a random `Fragment`. A module holds a family of them.
"""
from __future__ import annotations

from . import aliasing, language, openmp, preprocessor, races, synchronisation, undefined
from .generator import Idiom

FAMILIES: dict[str, list[Idiom]] = {
    module.__name__.rpartition(".")[2]: module.IDIOMS
    for module in (undefined, aliasing, races, synchronisation, openmp, preprocessor, language)
}
# What `--kind` can name: a family, or one idiom.
KINDS = FAMILIES | {idiom.__name__: [idiom] for family in FAMILIES.values() for idiom in family}
