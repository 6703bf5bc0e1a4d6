"""For notebooks that still ask."""


def methods_in(chapter: object) -> str:
    """No other chapter: the report itself prints shared methods once."""
    return ""
