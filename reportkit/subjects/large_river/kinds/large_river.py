from reportkit.chapter.kind import Kind
from reportkit.subjects.large_river.carrying import season_rows
from reportkit.subjects.large_river.checks import check
from reportkit.subjects.large_river.settings import Settings

KIND = Kind(
    help="Production on a large river, from hatchery marks and a trap that fishes part-time.",
    settings=Settings,
    needs=(("hatchery_releases", "trap_checks", "catch"), ("hatchery_releases", "mark_seasons")),
    optional=(
        "mark_seasons",
        "series_totals",
        "catch_efficiencies",
        "flow",
        "length_at_date",
        "history",
        "spawners",
    ),
    check=check,
    season_start="10-01",
    next_season=season_rows,
)
