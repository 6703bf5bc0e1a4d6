"""Marked and tagged fish: mark-recapture, and survival from tag recoveries."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.tags.tag_back_calculation import (
        back_calculated,
        tag_group,
        wild_adults,
    )
    from reportkit.subjects.tags.write.back_calculation import (
        plot_smolts_by_brood,
        write_smolts_by_brood,
    )

__all__, __getattr__ = listed_names(__name__)
