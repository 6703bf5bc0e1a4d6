"""Production of a large river, from hatchery marks and part-time fishing."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    pass

__all__, __getattr__ = listed_names(__name__)
