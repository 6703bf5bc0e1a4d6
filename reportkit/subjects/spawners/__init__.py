"""Spawning ground surveys: live counts, redds and carcass tagging."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    pass

__all__, __getattr__ = listed_names(__name__)
