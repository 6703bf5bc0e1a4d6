import pytest

from tests.benchmarks.forecast_skill import OREGON_YEARS, oregon_hindcast


def test_the_adopted_model_scores_as_wdfw_published(field_data):
    past = oregon_hindcast(field_data / "forecast-opi-coho", with_ocean=False)
    adopted = past.scores("agreed", OREGON_YEARS)
    assert len(adopted.years) == 15
    # Published: MAPE 61.73 and RMSE 352.20. The small remainder is not explained.
    assert (100 * adopted.mape, adopted.rmse) == pytest.approx((61.73, 352.20), rel=0.002)
    assert past.scores("ensemble", OREGON_YEARS).mape < adopted.mape
