"""The chapter that lists figures carried from other analyses."""

from reportkit.chapter.kind import Kind

KIND = Kind(
    help="Lists results whose data are not at hand, marked as carried, so prose can quote them.",
    needs=(("carried_results",),),
)
