"""Tables of text as Markdown."""

import pandas as pd


def markdown_table(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join("| " + " | ".join(map(_escaped, row)) + " |" for row in rows)


def _escaped(cell: object) -> str:
    """A cell may hold the name of a user's file, which must not be read as markup."""
    text = " ".join(str(cell).split())
    return "".join("\\" + letter if letter in "\\|*`<[]" else letter for letter in text)
