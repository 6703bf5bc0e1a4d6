"""Genetic stock identification: from genotypes or a lab's counts to stock proportions."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    pass

__all__, __getattr__ = listed_names(__name__)
