"""Tables of estimates, as frames and as text."""

import pandas as pd

NUMBER_COLUMNS = ("estimate", "se", "low", "high")


def as_printed(table: pd.DataFrame) -> str:
    shown = table.dropna(axis="columns", how="all").fillna({"group": "", "tag": ""})
    return shown.to_string(index=False, na_rep="-", float_format="{:.4f}".format)
