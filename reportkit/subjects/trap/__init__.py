"""Juvenile outmigrants at a partial-capture trap."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.evidence import allocate
    from reportkit.estimators.trap.among_years import expansion_among_years
    from reportkit.estimators.trap.composition import group_abundance, sample_share
    from reportkit.estimators.trap.egg_to_migrant import (
        egg_to_migrant_survival,
        female_spawners,
        migrants_per_female,
    )
    from reportkit.estimators.trap.missed_catch import (
        catch_rate,
        missed_at_reduced_effort,
        missed_catch,
        total_catch,
    )
    from reportkit.estimators.trap.outside_trapping import by_timing_curve, linear_taper
    from reportkit.estimators.trap.stratum import (
        season_abundance,
        stratum_abundance,
        trap_efficiency,
    )
    from reportkit.subjects.trap.broods import brood_shares, entered_as, read_history, sum_broods
    from reportkit.subjects.trap.catch.steps import catch_of_class, classify_catch, unexamined_fish
    from reportkit.subjects.trap.catch.write_species import (
        write_fish_handled,
        write_other_lengths,
        write_production_ratios,
        write_species_totals,
        write_trap_conditions,
    )
    from reportkit.subjects.trap.daily import daily_migration
    from reportkit.subjects.trap.groups import shares_by_stratum
    from reportkit.subjects.trap.lengths import count_ages, season_lengths, weekly_lengths
    from reportkit.subjects.trap.migration import Migration
    from reportkit.subjects.trap.operation import trap_operation
    from reportkit.subjects.trap.other_years import trials_of_other_years, with_other_years
    from reportkit.subjects.trap.outages import find_outages, missed_by_stratum, reduced_effort
    from reportkit.subjects.trap.outside import ends_by_curve, ends_to_taper
    from reportkit.subjects.trap.reading import chosen_species, read_records
    from reportkit.subjects.trap.record.abundance import (
        record_groups,
        record_operation,
        record_outside,
        record_sampled,
        record_shares,
        record_split,
        record_strata,
        record_totals,
    )
    from reportkit.subjects.trap.record.biology import (
        record_ages,
        record_broods,
        record_dates,
        record_entered_groups,
        record_history,
        record_lengths,
        record_parr_shares,
        record_survival,
    )
    from reportkit.subjects.trap.record.smoothed import record_fits, record_plans, record_smoothed
    from reportkit.subjects.trap.samples import assigned_fish, count_fry_and_parr
    from reportkit.subjects.trap.size_classes import entered_fry_and_parr, parr_shares
    from reportkit.subjects.trap.smoothed.draws import (
        check_fit,
        draw_migrants,
        fit_model,
        limits_from_draws,
        smoothed_dates,
        smoothed_groups,
        smoothed_total,
    )
    from reportkit.subjects.trap.smoothed.inputs import model_inputs
    from reportkit.subjects.trap.smoothed.plan import plan_samples, plan_trials
    from reportkit.subjects.trap.spawners import match_spawners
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
    from reportkit.subjects.trap.strata import form_strata
    from reportkit.subjects.trap.timing import passage_day, passage_percentiles
    from reportkit.subjects.trap.trials import compare_trials, read_trials
    from reportkit.subjects.trap.write.abundance import write_abundance
    from reportkit.subjects.trap.write.findings import write_findings
    from reportkit.subjects.trap.write.groups import write_assignment, write_groups, write_samples
    from reportkit.subjects.trap.write.methods import (
        write_assumptions,
        write_model,
        write_operation,
        write_outage_methods,
        write_strata_methods,
    )
    from reportkit.subjects.trap.write.size import write_ages, write_lengths
    from reportkit.subjects.trap.write.smoothed import write_plans, write_smoothed
    from reportkit.subjects.trap.write.survival import (
        write_broods,
        write_parr_shares,
        write_survival,
    )
    from reportkit.subjects.trap.write.timing import write_timing

__all__, __getattr__ = listed_names(__name__)
