"""Juvenile outmigrants at a partial-capture trap."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.trap.stratum import stratum_abundance
    from reportkit.subjects.trap.catch.write_species import (
        write_fish_handled,
        write_other_lengths,
        write_production_ratios,
        write_species_totals,
        write_trap_conditions,
    )
    from reportkit.subjects.trap.species import (
        fish_handled,
        production_ratio,
        proportion,
        reconcile_handled,
        record_other_lengths,
        record_species_totals,
        species_pairs,
        species_totals,
        trap_readings,
        with_origin,
    )

__all__, __getattr__ = listed_names(__name__)
