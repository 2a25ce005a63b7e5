"""A suite's findings, as Markdown tables that also read well on a terminal."""

import math
import re
from dataclasses import dataclass, field

from .timing import Result


def figure(value: float, unit: str = "") -> str:
    """Three significant digits, or every digit before the point; a dash if it was not measured."""
    if math.isnan(value):
        return "–"
    exponent = int(f"{value:.2e}".partition("e")[2])
    decimals = max(0, 2 - exponent) if value else 0
    return f"{value:,.{decimals}f} {unit}".rstrip()


def count(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:,.0f}"


def seconds(value: float) -> str:
    return figure(value, "s")


def times(value: float) -> str:
    return figure(value, "×")


def costs(result: Result) -> tuple[str, str]:
    return seconds(result.seconds), figure(result["peak_mib"], "MiB")


@dataclass
class Table:
    caption: str
    rows: list[tuple[str, ...]]
    text_columns: int = 1  # The others hold figures, and are aligned to the right.

    def add(self, *cells: str) -> None:
        self.rows.append(cells)

    def markdown(self) -> str:
        widths = [max(3, *map(len, column)) for column in zip(*self.rows, strict=True)]
        texts = self.text_columns
        rule = tuple("-" * (width - 1) + ("-" if column < texts else ":")
                     for column, width in enumerate(widths))
        lines = [self.caption, ""]
        for row in (self.rows[0], rule, *self.rows[1:]):
            cells = [*map(str.ljust, row, widths[:texts]),
                     *map(str.rjust, row[texts:], widths[texts:])]
            lines.append(f"| {' | '.join(cells)} |")
        return "\n".join(lines)


@dataclass
class Report:
    """Its tables are for users. Asides and targets are printed only on the terminal."""

    tables: list[Table] = field(default_factory=list)
    asides: list[Table] = field(default_factory=list)
    targets: list[tuple[str, ...]] = field(default_factory=list)

    def table(self, caption: str, *headings: str) -> Table:
        self.tables.append(Table(caption, [headings]))
        return self.tables[-1]

    def cost_table(self, caption: str) -> Table:
        """A table whose rows end in `costs`."""
        self.tables.append(Table(caption, [("Input", "Program", "Time", "Memory")], text_columns=2))
        return self.tables[-1]

    def aside(self, caption: str, *headings: str) -> Table:
        self.asides.append(Table(caption, [headings]))
        return self.asides[-1]

    def at_least(self, what: str, value: float, target: float) -> None:
        self._add_target(what, value, f"≥ {target:g}", value >= target)

    def at_most(self, what: str, value: float, target: float) -> None:
        self._add_target(what, value, f"≤ {target:g}", value <= target)

    def _add_target(self, what: str, value: float, target: str, is_met: bool) -> None:
        verdict = "not measured" if math.isnan(value) else "met" if is_met else "missed"
        self.targets.append((what, figure(value), target, verdict))

    def for_page(self) -> str:
        return "\n\n".join(table.markdown() for table in self.tables)

    def for_terminal(self) -> str:
        headings = ("Ratio", "Measured", "Target", "Result")
        targets = [Table("Targets:", [headings, *self.targets])] if self.targets else []
        return "\n\n".join(table.markdown() for table in self.tables + self.asides + targets)


def sections_of(page: str) -> list[str]:
    """The suites that have a place on the page."""
    return re.findall(r"<!-- bench (\w+) -->", page)


def with_section(page: str, name: str, text: str) -> str:
    """The page with `text` between the suite's two markers, if it has them."""
    opening, closing = f"<!-- bench {name} -->", "<!-- end -->"
    section = re.compile(f"{re.escape(opening)}.*?{closing}", re.DOTALL)
    return section.sub(lambda _: f"{opening}\n{text}\n{closing}", page, count=1)
