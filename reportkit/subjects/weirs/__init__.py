"""Adults and smolts at weirs, ladders and counters."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.petersen import chapman
    from reportkit.estimators.weirs.carry_over import (
        adjusted_tag_group,
        natural_fish,
        share_seen,
        spawners,
        survival_to_return,
    )
    from reportkit.estimators.weirs.composition import class_total, hatchery_share
    from reportkit.estimators.weirs.passage import count_plus_missed, fill_gaps, missed_passage
    from reportkit.subjects.weirs.adult_lengths import record_lengths
    from reportkit.subjects.weirs.classes import (
        age_samples,
        by_age,
        divide_among_classes,
        origin_by_class,
        scale_samples,
    )
    from reportkit.subjects.weirs.creeks import creek_totals, creeks_without_weirs
    from reportkit.subjects.weirs.days import days_filled
    from reportkit.subjects.weirs.fish import adults_by_site, read_adults
    from reportkit.subjects.weirs.record import (
        record_ages,
        record_classes,
        record_codes,
        record_counts,
        record_creeks,
        record_escapement,
        record_missed,
        record_mixing,
        record_origin,
        record_runs,
        record_samples,
        record_survival,
        record_tag_groups,
        record_timing,
        record_weeks,
    )
    from reportkit.subjects.weirs.returns import tag_groups
    from reportkit.subjects.weirs.runs import adults_by_run, sum_of_runs, weekly_counts, with_runs
    from reportkit.subjects.weirs.smolt_size import (
        length_ancova,
        lengths_by_year,
        record_ancova,
        record_smolt_lengths,
    )
    from reportkit.subjects.weirs.smolts import (
        add_entered_ends,
        parent_brood,
        read_smolts,
        record_catch,
        record_other_migrants,
        record_production,
        record_tagging,
        smolts_by_site,
        smolts_per_female,
    )
    from reportkit.subjects.weirs.strata import (
        all_sites,
        allow_for_thin_strata,
        mark_strata,
        plus_removed,
    )
    from reportkit.subjects.weirs.write.composition import (
        has_composition,
        has_hatchery_fish,
        write_ages,
        write_lengths,
        write_sex_and_origin,
    )
    from reportkit.subjects.weirs.write.escapement import summarize_escapement, write_escapement
    from reportkit.subjects.weirs.write.handling import (
        write_assumptions,
        write_dispositions,
        write_mark_recapture,
    )
    from reportkit.subjects.weirs.write.passage import has_gaps, write_fill_methods, write_operation
    from reportkit.subjects.weirs.write.runs import (
        write_returns,
        write_run_dates,
        write_run_dispositions,
        write_weeks,
    )
    from reportkit.subjects.weirs.write.smolt_size import write_ancova, write_smolt_lengths
    from reportkit.subjects.weirs.write.smolts import (
        write_other_migrants,
        write_production,
        write_smolt_assumptions,
        write_smolts_per_female,
        write_tagging,
    )
    from reportkit.subjects.weirs.write.survival import write_creeks, write_survival
    from reportkit.subjects.weirs.write.timing import (
        has_daily_counts,
        plot_daily_passage,
        write_timing,
    )

__all__, __getattr__ = listed_names(__name__)
