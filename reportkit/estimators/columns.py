"""Estimators that fill a table's column, as a spreadsheet formula does."""

import functools
import sys
from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def by_row(function: Function) -> Function:
    """Let a function of one row's numbers take columns of a table, and give a new column.

    Any other argument is the same for every row. An empty table gives an empty column.

    >>> import pandas as pd
    >>> by_row(lambda fish, hours: fish / hours)(pd.Series([6, 9]), hours=3).tolist()
    [2.0, 3.0]
    """

    @functools.wraps(function)
    def each_row(*arguments: Any, **named: Any) -> Any:
        pandas = sys.modules.get("pandas")
        given: dict[Any, Any] = {**dict(enumerate(arguments)), **named}
        series = getattr(pandas, "Series", ())
        columns = {key: value for key, value in given.items() if isinstance(value, series)}
        if not (pandas and columns):
            return function(*arguments, **named)
        index = next(iter(columns.values())).index
        if not all(column.index.equals(index) for column in columns.values()):
            raise ValueError(f"the columns given to {function.__name__} are not of one table")
        column = pandas.Series(None, index, dtype=object)
        cells = column.to_numpy(copy=True)
        for at, values in enumerate(zip(*columns.values(), strict=True)):
            row = given | dict(zip(columns, values, strict=True))
            positional = [row.pop(i) for i in range(len(arguments))]
            cells[at] = function(*positional, **row)
        return pandas.Series(cells, index, dtype=object).infer_objects()

    return each_row  # type: ignore[return-value]
