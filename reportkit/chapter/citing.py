"""Tables and figures placed after the paragraph that cites them."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar

from reportkit.chapter.chapter import Chapter

Writer = TypeVar("Writer", bound=Callable[..., None])


class _Holding:
    """A host that holds back each exhibit until a paragraph has cited it."""

    def __init__(self, host: Any) -> None:
        self.host = host
        self.held: list[Any] = []
        self.cited: set[str] = set()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.host, name)

    def show(self, block: Any) -> None:
        if block["type"] in ("table", "figure"):
            self.held.append(block)
        else:
            self.host.show(block)
        if block["type"] == "text":
            self.cited |= {value.get("ref", "") for value in block["text"]["values"]}
        for exhibit in [each for each in self.held if each["label"] in self.cited]:
            self.held.remove(exhibit)
            self.host.show(exhibit)


def cited_first(writer: Writer) -> Writer:
    """Let a function of a chapter make its exhibits first, and then cite their references."""

    @wraps(writer)
    def write(chapter: Chapter, *arguments: Any, **named: Any) -> None:
        holding: Any = _Holding(chapter._host)
        chapter._host = holding
        try:
            writer(chapter, *arguments, **named)
        finally:
            chapter._host = holding.host
        for exhibit in holding.held:
            holding.host.show(exhibit)

    return write  # type: ignore[return-value]
