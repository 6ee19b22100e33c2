"""What reading tells of its input: what each part was read as, and what it is unsure of."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Doubt:
    """A reason to question a span that counts as built. Spans with one reason share an equal one.

    `code` is that of its notice, and `remedy` is the option that leaves those spans out.
    """

    code: str
    cause: str
    remedy: str = ""


@dataclass(frozen=True, slots=True)
class Source:
    """A file, layer or sheet, what it was read as, and the column that played each role."""

    name: str
    read_as: str
    columns: tuple[tuple[str, str], ...] = ()

    @property
    def roles(self) -> str:
        return ", ".join(f"{role}={column}" for role, column in self.columns)

    def __str__(self) -> str:
        return f"{self.name}: {self.read_as}" + (f" ({self.roles})" if self.columns else "")
