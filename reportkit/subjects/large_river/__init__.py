"""Production of a large river, from hatchery marks and part-time fishing."""

from typing import TYPE_CHECKING

from reportkit.namespace import listed_names

if TYPE_CHECKING:
    from reportkit.estimators.large_river.catch_efficiency import (
        PRODUCTION,
        all_fish,
        average_efficiency,
        ratio_to_release,
        scaled_wild,
        year_efficiency,
    )
    from reportkit.estimators.large_river.catch_series import PREDICTION
    from reportkit.estimators.large_river.hatchery_marks import (
        after_deaths,
        good_marks,
        mortality_bias,
        petersen,
        recapture_rate,
        wild_production,
        with_limits_between_dates,
    )
    from reportkit.estimators.large_river.residence import (
        DEATHS,
        OUTMIGRANTS,
        mean_residence,
        production_scale,
        survival_to_trap,
    )
    from reportkit.subjects.large_river.catch import read_catch, reconcile_catch
    from reportkit.subjects.large_river.efficiency import (
        catch_efficiencies,
        daily_passage,
        series_totals,
        time_fished,
        with_efficiency,
    )
    from reportkit.subjects.large_river.fishing import daily_catch, read_periods
    from reportkit.subjects.large_river.marks import read_releases
    from reportkit.subjects.large_river.passage import (
        daily_mortality,
        follow_groups,
        marked_passage,
        release_groups,
        with_daily_fates,
    )
    from reportkit.subjects.large_river.rates import (
        interpolate_rates,
        predict_rates,
        regress_times_of_day,
    )
    from reportkit.subjects.large_river.record import (
        record_bad_clips,
        record_counts,
        record_efficiencies,
        record_mortality,
        record_part_time,
        record_production,
        record_series_totals,
        record_timing,
    )
    from reportkit.subjects.large_river.residence import (
        record_residence,
        record_residence_trend,
        residence_by_date,
        residence_trend,
    )
    from reportkit.subjects.large_river.seasons import (
        bad_clip_cases,
        earlier_estimates,
        mortality_cases,
        part_time_estimates,
        season_totals,
        this_season,
    )
    from reportkit.subjects.large_river.write.estimate import (
        plot_alternatives,
        write_catch,
        write_estimate,
        write_releases,
        write_seasons,
        write_sensitivity,
    )
    from reportkit.subjects.large_river.write.residence import (
        write_residence,
        write_residence_trend,
    )
    from reportkit.subjects.large_river.write.series import (
        write_catch_rates,
        write_efficiencies,
        write_methods_compared,
        write_times_of_day,
        write_timing,
    )

__all__, __getattr__ = listed_names(__name__)
