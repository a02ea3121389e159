"""Rows as a data frame, for those who have pandas."""

from collections.abc import Mapping, Sequence
from typing import Any

from optim.embedding.warning_filters import restores_warning_filters


@restores_warning_filters
def data_frame(columns: Sequence[str], rows: Sequence[Mapping[str, object]]) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("a data frame needs pandas: pip install pandas. to_dict() gives the same data") from None
    return pandas.DataFrame(rows, columns=columns)
