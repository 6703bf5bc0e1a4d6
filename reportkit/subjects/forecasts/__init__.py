"""Preseason forecasts, brood tables and spawner-recruit curves."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.forecasts.apportion import (
        added,
        marked_fish,
        mean_share,
        model_input,
        total_forecast,
        unit_forecast,
    )
    from reportkit.estimators.forecasts.broods import (
        age_share,
        brood_total,
        fish_at_age,
        per_parent,
        total_run,
    )
    from reportkit.estimators.forecasts.joint import joint as weighted_mean
    from reportkit.estimators.forecasts.joint import local_forecast, regional_forecast
    from reportkit.estimators.forecasts.recent_mean import (
        adjusted_mean,
        mean_run,
        ratio_to_forecasts,
    )
    from reportkit.estimators.forecasts.reference_points import (
        harvest_rate_at_msy,
        spawners_at_maximum,
        spawners_at_msy,
    )
    from reportkit.estimators.forecasts.return_rate import all_ages, mean_return_rate, return_at_age
    from reportkit.estimators.forecasts.run_regression import fit_line, run_on_line
    from reportkit.estimators.forecasts.siblings import from_siblings, sibling_total
    from reportkit.estimators.forecasts.skill import (
        chance_below,
        forecast_error,
        log_error,
        mape,
        past_errors,
        with_interval,
    )
    from reportkit.estimators.forecasts.smolt_routes import (
        density,
        from_adults,
        from_area,
        from_capacity,
        from_index,
        jack_rate,
        pooled_ratio,
        predicted,
        rounded,
        year_effect,
    )
    from reportkit.estimators.forecasts.smolt_survival import (
        adults,
        recruits,
        recruits_per_adult,
        survival_on_line,
    )
    from reportkit.estimators.forecasts.smolt_survival import chance_below as chance_within_limits
    from reportkit.estimators.forecasts.spawner_recruit import (
        capacity,
        fit_spawner_recruit,
        on_curve,
        productivity,
    )
    from reportkit.estimators.forecasts.spawner_recruit import chosen_curve as assumed_curve
    from reportkit.subjects.forecasts.brood_ages import (
        brood_years,
        by_age,
        by_brood_and_age,
        record_brood_totals,
        record_broods,
    )
    from reportkit.subjects.forecasts.broods import read_years
    from reportkit.subjects.forecasts.curves import (
        curves_to_fit,
        fit_statistics,
        read_broods,
        record_curves,
    )
    from reportkit.subjects.forecasts.hindcasts import (
        adopted_forecasts,
        all_stocks,
        forecasts_at_age,
        hindcasts_at_age,
        interval_formulas,
        intervals,
        methods_tried,
        past_forecasts,
        sensitivities,
        working,
    )
    from reportkit.subjects.forecasts.outcomes import (
        observed_runs,
        record_chances,
        record_observed,
        thresholds,
    )
    from reportkit.subjects.forecasts.partners import (
        added_forecasts,
        joint_total,
        own_forecasts,
        partner_forecasts,
    )
    from reportkit.subjects.forecasts.recording import (
        record_forecasts,
        record_joint,
        record_methods,
        record_partners,
        record_rates,
        record_regressions,
        record_stocks,
        record_total,
    )
    from reportkit.subjects.forecasts.routes import (
        read_mortality,
        read_routes,
        read_survivals,
        recruit_factors,
        regions_of,
    )
    from reportkit.subjects.forecasts.run_methods import (
        averaged_returns,
        coefficients,
        recent_runs,
        regression_broods,
        returning_broods,
        returning_predictors,
        returning_siblings,
        sibling_pairs,
    )
    from reportkit.subjects.forecasts.smolt_fits import adopted_fits, fit_hindcasts, screened
    from reportkit.subjects.forecasts.smolt_recording import (
        record_adopted,
        record_adults,
        record_factors,
        record_recruits,
        record_routes,
    )
    from reportkit.subjects.forecasts.stocks import read_stocks
    from reportkit.subjects.forecasts.summary import read_units, record_subtotals, subtotal
    from reportkit.subjects.forecasts.tables import (
        first_known,
        in_order,
        look_up,
        parts_of,
        rows_for,
    )
    from reportkit.subjects.forecasts.units import unit_amounts
    from reportkit.subjects.forecasts.write.basins import write_basins
    from reportkit.subjects.forecasts.write.broods import write_broods
    from reportkit.subjects.forecasts.write.curves import write_curves
    from reportkit.subjects.forecasts.write.decisions import write_decisions
    from reportkit.subjects.forecasts.write.joint import write_joint, write_partners
    from reportkit.subjects.forecasts.write.outcomes import write_postseason, write_thresholds
    from reportkit.subjects.forecasts.write.routes import write_smolts, write_survival
    from reportkit.subjects.forecasts.write.run import write_forecast, write_working
    from reportkit.subjects.forecasts.write.skill import write_fit_performance, write_performance
    from reportkit.subjects.forecasts.write.summary import write_model_inputs, write_summary
    from reportkit.subjects.forecasts.write.units import write_units

__all__, __getattr__ = listed_names(__name__)
