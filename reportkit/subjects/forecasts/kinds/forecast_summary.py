"""Settings of a forecast packet's summary page."""

from pydantic import Field

from reportkit.chapter.kind import Kind
from reportkit.records.settings import ChapterSettings
from reportkit.subjects.forecasts.settings import DistinctNames, Judgment


class Settings(ChapterSettings):
    forecasts: DistinctNames = Field(
        min_length=1, description="The ids of the chapters whose forecasts are final."
    )
    model: str = Field(
        "FRAM", pattern=r"\w", description="The fishery model. It names the file of its inputs."
    )
    model_factor: Judgment | None = Field(
        None, description="Turns a forecast into the model's input. Default: taken as it is."
    )
    model_input: str = Field("Model input", description="The heading of that input's column.")


KIND = Kind(
    help="Forecasts by species, origin and management unit, and the fishery model's input file.",
    settings=Settings,
    needs=(("forecast_units",),),
)
