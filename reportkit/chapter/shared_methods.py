"""Methods that several chapters share, and only one prints."""

from reportkit.chapter.chapter import Chapter
from reportkit.records.settings import load_settings


def methods_in(chapter: Chapter) -> str:
    """The chapter that prints this one's methods and assumptions, if another does."""
    other = chapter.settings.methods_in
    if other and (other == chapter.id or other not in load_settings(chapter.folder).chapter_ids):
        chapter.warn(f"methods_in names '{other}', which is not another chapter; it is ignored.")
        return ""
    return str(other)
