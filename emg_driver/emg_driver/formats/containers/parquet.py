"""A Parquet table, through pyarrow."""

from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.columns import Column, Role, column
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.errors import require

_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def read_parquet(path: Path, options: ReadOptions) -> Contents:
    arrow = require("pyarrow", "Reading a Parquet file", "myoros[formats]")
    parquet = require("pyarrow.parquet", "Reading a Parquet file", "myoros[formats]")
    with library_reading(path, "Parquet file"), parquet.ParquetFile(path) as file:
        about = file.metadata
        check_columns(path, about.num_columns)
        groups = [about.row_group(at) for at in range(about.num_row_groups)]
        values = sum(it.column(at).num_values for it in groups for at in range(it.num_columns))
        check_unpacked(path, max(8 * values, sum(it.total_byte_size for it in groups)))
        table = file.read()
        columns = [
            each
            for name, cells in zip(table.column_names, table.columns, strict=True)
            for each in _columns(arrow, name, cells.combine_chunks())
        ]
    check_columns(path, len(columns))
    return select(path, "Parquet", columns, options, by_values=True)


def _columns(arrow: Any, name: str, cells: Any) -> list[Column]:
    types = arrow.types
    cells = cells.dictionary_decode() if types.is_dictionary(cells.type) else cells
    kind = cells.type
    if types.is_timestamp(kind) or types.is_duration(kind):
        ticks = cells.cast("int64").to_numpy(zero_copy_only=False)
        return [Column(name, (ticks - np.nanmin(ticks)) * _SECONDS[kind.unit], "s", role=Role.TIME)]
    if types.is_list(kind) or types.is_large_list(kind) or types.is_fixed_size_list(kind):
        widths = cells.value_lengths().unique().to_pylist()
        if len(widths) == 1 and widths[0] and _is_numeric(types, kind.value_type):
            matrix = _numbers(cells.flatten()).reshape(len(cells), -1)
            return [column(f"{name} {at}", it) for at, it in enumerate(matrix.T, 1)]
    if _is_numeric(types, kind):
        each = column(name, _numbers(cells))
    elif types.is_string(kind) or types.is_large_string(kind):
        coded = cells.dictionary_encode()
        each = column(name, _numbers(coded.indices))
        each.words = coded.dictionary.to_pylist()
    else:
        return [Column(name, np.empty(0), role=Role.OTHER)]
    each.named = not name.isdecimal()
    each.role = Role.COUNTER if name.startswith("__index_level_") else each.role
    return [each]


def _is_numeric(types: Any, kind: Any) -> bool:
    return any(it(kind) for it in (types.is_integer, types.is_floating, types.is_boolean))


def _numbers(cells: Any) -> np.ndarray:
    return cells.cast("float64", safe=False).to_numpy(zero_copy_only=False)
