"""Juvenile outmigrants at a partial-capture trap."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.trap.stratum import stratum_abundance

__all__, __getattr__ = listed_names(__name__)
