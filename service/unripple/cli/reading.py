"""The flags that say how to read a table."""

from typing import Annotated

from typer import Option

READING = {
    "units_in": Annotated[str | None, Option(metavar="columns|rows", help="Where the table has its units.")],
    "sheet": Annotated[str | None, Option(help="A workbook's sheet, by name or number.")],
    "ignore": Annotated[list[str] | None, Option(metavar="COLUMN", help="Leave out; * is any text. May be repeated.")],
    "only": Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Keep just these; * is any text. May be repeated.")
    ],
    "missing": Annotated[
        list[str] | None, Option(metavar="MARK", help="A word or number for 'missing'. May be repeated.")
    ],
    "decimal": Annotated[
        str | None, Option(metavar="point|comma", help="The decimal mark, if the numbers leave it open.")
    ],
    "duplicates": Annotated[str | None, Option(metavar="error|mean", help="What to do with repeated names.")],
    "rename": Annotated[list[str] | None, Option(metavar="OLD=NEW", help="Give a unit another name. May be repeated.")],
    "roles": Annotated[
        list[str] | None,
        Option(metavar="COLUMN=ROLE", help="time, key, annotation, counter or measurement. May be repeated."),
    ],
    "rates": Annotated[bool | None, Option(help="Judge cumulative counters by their rates.  [default: rates]")],
    "sum_by": Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Sum an h5ad's cells by this column of obs. May be repeated.")
    ],
}
