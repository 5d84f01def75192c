"""The pandera schema that follows from a table's declaration."""

import numpy as np
import pandas as pd
import pandera.pandas as pa

from doublings.tables.declaration import Table

_FINITE = pa.Check(np.isfinite, name="finite")


def schema(table: Table) -> pa.DataFrameSchema:
    """Exactly the declared columns, no infinity, no gap in a required column, no key twice."""
    return pa.DataFrameSchema(
        {
            column.name: pa.Column(
                checks=[_FINITE] if column.name in table.numbers else [],
                nullable=not column.required,
            )
            for column in table.columns
        },
        unique=table.unique_by if table.unique and table.keys else None,
        strict=True,
        ordered=True,
        name=table.name,
    )


def checked(table: Table, data: pd.DataFrame) -> pd.DataFrame:
    """A result that breaks its declaration is a fault of the code, and must not be published."""
    return schema(table).validate(data, lazy=True)
