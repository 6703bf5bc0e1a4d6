"""Marked and tagged fish: mark-recapture, and survival from tag recoveries."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.tags.darroch import darroch, pool_strata
    from reportkit.estimators.tags.limits import chapman_with_limits as chapman
    from reportkit.estimators.tags.overwinter import (
        expanded_recaptures,
        survival_to_trap,
        survival_to_weir,
    )
    from reportkit.estimators.tags.season_mark_recapture import (
        pooled_smolts,
        tag_share,
        tributary_catch,
        tributary_tags,
        wild_catch,
        with_tributary,
    )
    from reportkit.estimators.tags.strata import (
        equal_marking_test,
        equal_recovery_test,
        pooling_is_unsafe,
    )
    from reportkit.estimators.tags.tag_back_calculation import (
        back_calculated,
        tag_group,
        wild_adults,
    )
    from reportkit.estimators.tags.tag_loss import adjusted_for_tag_loss, tag_retention
    from reportkit.estimators.tags.tag_survival import (
        brood_tag_group,
        escapement_rate,
        expanded_tags,
        harvest_rate,
        survival_rate,
        tagged_run,
    )
    from reportkit.subjects.common.counts import counted_by
    from reportkit.subjects.tags.broods import (
        as_at_weir,
        brood_table,
        record_rates,
        record_tag_accounts,
        with_weir_returns,
    )
    from reportkit.subjects.tags.choices import adopted, double_tags, to_stratify, with_strata
    from reportkit.subjects.tags.classes import class_table, class_tests, record_samples
    from reportkit.subjects.tags.parr import (
        parr_averages,
        parr_counts,
        parr_marks,
        recaptures_by_stratum,
        record_parr,
        record_parr_accounts,
        share_of_average,
        trap_totals,
    )
    from reportkit.subjects.tags.samples import read_samples
    from reportkit.subjects.tags.seasons import (
        record_pooled_smolts,
        record_smolts_by_brood,
        record_wild_catch,
        season_marks,
    )
    from reportkit.subjects.tags.tag_records import read_recoveries, read_releases
    from reportkit.subjects.tags.totals import record_abundance, site_totals
    from reportkit.subjects.tags.write.back_calculation import (
        plot_smolts_by_brood,
        write_smolts_by_brood,
    )
    from reportkit.subjects.tags.write.mark_recapture import (
        write_abundance,
        write_class_tests,
        write_pooling,
        write_tag_loss,
    )
    from reportkit.subjects.tags.write.parr import (
        write_expanded_recaptures,
        write_parr,
        write_parr_averages,
        write_parr_marked,
    )
    from reportkit.subjects.tags.write.pooled import write_pooled_smolts
    from reportkit.subjects.tags.write.survival import (
        plot_survival,
        write_survival,
        write_tags_read,
    )

__all__, __getattr__ = listed_names(__name__)
