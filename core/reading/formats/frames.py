"""Data frames, and the files that hold one: Parquet, Stata and SAS transport."""

import io
import re
import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...checks import InputError
from ..choices import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Reading,
    too_many_cells,
    too_many_columns,
    too_many_rows,
)
from ..grid import Column, unique_names
from .sheets import MOST_UNPACKED_BYTES

_MARKS = {
    "Parquet": rb"PAR1",
    "Stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
}


def frame_format(content: bytes) -> str | None:
    return next((name for name, mark in _MARKS.items() if re.match(mark, content[:40])), None)


def _check_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise too_many_columns(columns)
    if rows > MOST_ROWS:
        raise too_many_rows()
    if rows * columns > MOST_CELLS:
        raise too_many_cells()


def _parquet(content: bytes) -> pd.DataFrame:
    metadata = pq.read_metadata(io.BytesIO(content))
    _check_size(metadata.num_rows, metadata.num_columns)
    sizes = (metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups))
    if sum(sizes) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the "
            "limit. Keep only the columns needed."
        )
    # Repeated text stays packed: one long label in every row would fill the memory.
    file = pq.ParquetFile(io.BytesIO(content), read_dictionary=metadata.schema.names)
    frame: pd.DataFrame = file.read(use_threads=False).to_pandas()
    return frame


def open_frame(content: bytes, kind: str) -> pd.DataFrame:
    try:
        with warnings.catch_warnings(action="ignore"):
            if kind == "Parquet":
                return _parquet(content)
            if kind == "Stata":
                return pd.read_stata(io.BytesIO(content))
            frame = pd.read_sas(io.BytesIO(content), format="xport", encoding="latin-1")
    except InputError:
        raise
    except Exception:  # Each of these readers fails in its own ways on a damaged file.
        raise InputError(
            f"This looks like a {kind} file, but it cannot be opened: it is damaged, or of a "
            "version that is not supported. Save the data as CSV."
        ) from None
    # pandas reads the format's 0 as its smallest number, 5.4e-79.
    for name in frame.select_dtypes("number"):
        frame[name] = frame[name].mask(frame[name].abs() < 1e-78, 0.0)
    return frame


def _cells(series: pd.Series) -> pa.Array:
    if pd.api.types.is_timedelta64_dtype(series):
        series = series.dt.total_seconds() / 86_400
    if pd.api.types.is_numeric_dtype(series) and not pd.api.types.is_complex_dtype(series):
        return pa.array(series).cast(pa.string())
    try:
        codes, distinct = pd.factorize(series)
    except TypeError:
        codes, distinct = pd.factorize(series.map(str))
    texts = [each.decode("latin-1") if isinstance(each, bytes) else str(each) for each in distinct]
    cells = pa.array([text[:200] for text in texts], pa.string())
    return pc.utf8_trim_whitespace(cells).take(pa.array(codes, mask=codes < 0))


def frame_columns(frame: pd.DataFrame, reading: Reading) -> list[Column]:
    """Rows count from 1. A named index is a column too."""
    _check_size(*frame.shape)
    if frame.empty:
        raise InputError("The table is empty. It needs at least one time.")
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    rows, columns = np.arange(1, len(frame) + 1), []
    labels = [
        name if isinstance(name, str) else "" if isinstance(name, int) else str(name)
        for name in frame
    ]
    for place, name in enumerate(unique_names(labels)):
        series = frame.iloc[:, place]
        cells = _cells(series).fill_null("")
        if isinstance(cells, pa.ChunkedArray):
            cells = cells.combine_chunks()
        if pd.api.types.is_timedelta64_dtype(series):
            reading.used["unit"] = "days"
        columns.append(Column(name or f"Column {place + 1}", cells, rows))
    return columns
