"""Spawning ground surveys: live counts, redds and carcass tagging."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.evidence import allocate
    from reportkit.estimators.small_samples import sample_share
    from reportkit.estimators.spawners.area_under_curve import escapement as auc_escapement
    from reportkit.estimators.spawners.area_under_curve import (
        fish_days,
        relative_difference,
        with_residence_limits,
        z_test,
    )
    from reportkit.estimators.spawners.arrival_death import CURVES as ARRIVAL_CURVES
    from reportkit.estimators.spawners.arrival_death import (
        CURVES_IN_WORDS as ARRIVAL_CURVES_IN_WORDS,
    )
    from reportkit.estimators.spawners.carcass_checks import sex_bias, size_bias, tag_loss
    from reportkit.estimators.spawners.composition import escapement_of_sex, without_jacks
    from reportkit.estimators.spawners.expansion import expand, expansion_factor, species_factor
    from reportkit.estimators.spawners.jolly_seber import aic
    from reportkit.estimators.spawners.jolly_seber import fit as fit_jolly_seber
    from reportkit.estimators.spawners.redd_escapement import density, females
    from reportkit.estimators.spawners.redd_escapement import escapement as redd_escapement
    from reportkit.subjects.spawners.carcass_samples import (
        age_tallies,
        double_tags,
        record_tests,
        recoveries_by_length,
        recoveries_by_sex,
        sampled_carcasses,
        sex_tallies,
    )
    from reportkit.subjects.spawners.carcass_tagging import (
        add_sexes,
        candidate_models,
        choose_models,
        fitted_rates,
        reconcile_carcasses,
        record_models,
        record_sexes_fitted,
        record_tagging,
        survey_statistics,
        tagging_studies,
        unsexed_carcasses,
    )
    from reportkit.subjects.spawners.coverage import index_reaches, unidentified, with_coverage
    from reportkit.subjects.spawners.live import (
        add_reaches,
        live_streams,
        reach_curves,
        read_live_counts,
        reconcile_live_counts,
        record_by_reach,
        survey_efficiency,
    )
    from reportkit.subjects.spawners.live_escapement import (
        all_sites,
        check_surveys,
        method_pairs,
        record_live_escapement,
        record_methods,
        record_residence_time,
        sexes_by_reach,
    )
    from reportkit.subjects.spawners.populations import estimated, lookup, result_of
    from reportkit.subjects.spawners.redd_life import (
        fit_redd_life,
        followed_redds,
        record_redd_life,
        revisited_redds,
    )
    from reportkit.subjects.spawners.redd_totals import (
        add_assigned,
        check_redds,
        record_redd_escapement,
        stated,
    )
    from reportkit.subjects.spawners.redds import one_row_each as distinct_redds
    from reportkit.subjects.spawners.redds import (
        read_redd_visits,
        reconcile_redds,
        record_density,
        redds_by_reach,
        redds_by_site,
        redds_by_week,
        with_unsurveyed,
    )
    from reportkit.subjects.spawners.residence import (
        entered_estimates,
        fit_arrivals,
        other_residence_times,
        with_residence_time,
    )
    from reportkit.subjects.spawners.survey_index import (
        fins_checked,
        record_survey_rates,
        record_survey_totals,
        survey_totals,
    )
    from reportkit.subjects.spawners.write.carcasses import (
        write_composition,
        write_models,
        write_recovery_tests,
        write_tag_loss,
        write_tagging,
    )
    from reportkit.subjects.spawners.write.findings import write_expansion, write_survey_flow
    from reportkit.subjects.spawners.write.live import (
        write_live_counts,
        write_live_methods,
        write_live_reaches,
        write_live_sexes,
        write_live_timing,
        write_method_adopted,
        write_method_comparison,
    )
    from reportkit.subjects.spawners.write.redds import (
        plot_redd_positions,
        write_redd_factors,
        write_redd_reaches,
        write_redd_weeks,
        write_redds,
    )
    from reportkit.subjects.spawners.write.surveys import write_redd_life, write_survey_totals

__all__, __getattr__ = listed_names(__name__)
