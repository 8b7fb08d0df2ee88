"""Which column of a table is read as what: found by its name or chosen by the user, and always reported."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ..errors import ParameterError
from .cells import name_key, tidy
from .columns import Column, Table

ColumnChoices = Mapping[str, str | Sequence[str]]
"""For each role its columns' titles, each with a unit in brackets if need be. No title turns the role off."""

MOST_UNREAD = 8


@dataclass(frozen=True)
class Reading:
    """How one table was read: the titles for each role, and the unit that lengths were taken in."""

    file: str
    sheet: str
    titles: tuple[str, ...]
    roles: dict[str, tuple[str, ...]]
    units: dict[str, str] = field(default_factory=dict)
    visits: tuple[str, ...] = ()

    @property
    def unread(self) -> list[str]:
        return [title for title in self.titles if not any(title in each for each in self.roles.values())]

    def __str__(self) -> str:
        read = [
            f"{' and '.join(map(repr, titles))} as {role}"
            + (f" ({self.units[role]})" if role in self.units else "")
            for role, titles in self.roles.items()
        ]
        unread = [*map(repr, self.unread[:MOST_UNREAD]), *["..."] * (len(self.unread) > MOST_UNREAD)]
        where = f"{self.file}, sheet {self.sheet!r}" if self.sheet else self.file
        return f"{where}: read {', '.join(read) or 'no column'}" + (
            f"; not {', '.join(unread)}." if unread else "."
        )


OnReading = Callable[[Reading], object]


def checked_choices(choices: ColumnChoices | None, known: Collection[str]) -> dict[str, tuple[str, ...]]:
    for role in choices or {}:
        if role not in known:
            raise ParameterError(f"No column is read as {role!r}. Choose from {', '.join(known)}.")
    return {
        role: tuple(filter(None, map(tidy, [titles] if isinstance(titles, str) else titles)))
        for role, titles in (choices or {}).items()
    }


class Roles:
    """Hands out a table's columns by role. A column that the user gave one role is not found for another."""

    def __init__(self, table: Table, choices: Mapping[str, Sequence[str]] | None = None) -> None:
        self.table, self.choices = table, choices or {}
        self.read: dict[str, tuple[str, ...]] = {}
        self.units: dict[str, str] = {}
        self.visits: tuple[str, ...] = ()

    def chosen(self, role: str) -> list[Column]:
        return [column for title in self.choices.get(role, ()) for column in self._titled(title)]

    def free(self) -> list[Column]:
        """The columns that the user has not given a role."""
        taken = {column.cells.name for role in self.choices for column in self.chosen(role)}
        return [column for column in self.table.columns if column.cells.name not in taken]

    def named(self, *names: str) -> list[Column]:
        """The free columns with any of `names`, in the order of those."""
        free = self.free()
        found = {each.cells.name: each for name in names for each in free if each.heading.is_named(name)}
        return list(found.values())

    def peek(self, role: str, *names: str) -> Column | None:
        """As `find`, for a column that may not be used after all."""
        if role in self.choices:
            found = self.chosen(role)
            if len(found) > 1:
                raise self.table.error(f"{len(found)} columns were chosen as {role}. Choose one.")
            return found[0] if found else None
        for name in names:
            if len(found := self.named(name)) > 1:
                titles = " and ".join(repr(column.heading.title) for column in found[:2])
                raise self.table.error(
                    f"the columns {titles} could both be {name}. Choose one{flag(role)}, or remove one."
                )
            if found:
                return found[0]
        return None

    def find(self, role: str, *names: str) -> Column | None:
        column = self.peek(role, *names)
        if column:
            self.use(role, column)
        return column

    def require(self, role: str, *names: str) -> Column:
        column = self.find(role, *names)
        if column is None:
            raise self.table.lacks(names, f"Add one, or choose it{flag(role)}.")
        return column

    def use(self, role: str, *columns: Column) -> None:
        if columns:
            self.read[role] = tuple(column.heading.title for column in columns)

    def reading(self) -> Reading:
        table = self.table
        units = {role: unit for role, unit in self.units.items() if role in self.read}
        return Reading(table.path.name, table.sheet, tuple(table.titles), dict(self.read), units, self.visits)

    def _titled(self, text: str) -> list[Column]:
        """The column of that title or name; else that before a unit in brackets; else a list with commas."""
        columns = self.table.columns
        found = [column for column in columns if column.heading.title == text]
        found = found or [column for column in columns if name_key(text) and column.heading.is_named(text)]
        bare, bracket, unit = text.removesuffix(")").rpartition("(")
        if not found and "," in text and bare.strip() not in self.table.titles:
            return [column for part in text.split(",") for column in self._titled(part.strip())]
        if not found and bracket and bare.strip():
            [column, *_] = self._titled(bare.strip())
            return [replace(column, heading=column.heading._replace(unit=unit.strip()))]
        if not found:
            raise self.table.lacks([repr(text)], "Choose one of those.")
        if len(found) > 1:
            raise self.table.error(
                f"has {len(found)} columns named {text!r}. Give the whole title, or rename one."
            )
        return found


def flag(role: str, value: str = "NAME") -> str:
    """How to choose a column on the command line. Pages leave such brackets out."""
    return f" (--column {role}={value})"
