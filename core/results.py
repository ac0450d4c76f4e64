"""How a result that is a table shows itself in a notebook."""

from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd


class Tabular:
    """For a dataclass whose arrays are the columns of one table."""

    def _columns(self) -> dict[str, Any]:
        values = {each.name: getattr(self, each.name) for each in fields(self)}  # type: ignore[arg-type]
        values.pop("level", None)
        arrays = {n: v for n, v in values.items() if isinstance(v, np.ndarray | np.number)}
        shape = next(iter(arrays.values())).shape
        return {name: value for name, value in arrays.items() if value.shape == shape}

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({name: np.ravel(value) for name, value in self._columns().items()})

    def __repr__(self) -> str:
        columns = self._columns()
        size = np.size(next(iter(columns.values())))
        if size == 1:
            text = ", ".join(f"{name} {np.ravel(v)[0]:.4g}" for name, v in columns.items())
        else:
            text = f"{size:,} rows of {', '.join(columns)}"
        return f"<{type(self).__name__}: {text}>"
