"""A suite's findings, as Markdown tables that also read well on a terminal."""

import math
import re
from dataclasses import dataclass, field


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


@dataclass
class Table:
    caption: str
    rows: list[tuple[str, ...]]

    def add(self, *cells: str) -> None:
        self.rows.append(cells)

    def markdown(self) -> str:
        widths = [max(3, *map(len, column)) for column in zip(*self.rows, strict=True)]
        rule = ("-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:]))
        lines = [self.caption, ""]
        for first, *others in (self.rows[0], rule, *self.rows[1:]):
            cells = [first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]
            lines.append(f"| {' | '.join(cells)} |")
        return "\n".join(lines)


@dataclass
class Report:
    tables: list[Table] = field(default_factory=list)
    targets: list[tuple[str, ...]] = field(default_factory=list)

    def table(self, caption: str, *headings: str) -> Table:
        self.tables.append(Table(caption, [headings]))
        return self.tables[-1]

    def at_least(self, what: str, value: float, target: float) -> None:
        self._add_target(what, value, f"≥ {target:g}", value >= target)

    def at_most(self, what: str, value: float, target: float) -> None:
        self._add_target(what, value, f"≤ {target:g}", value <= target)

    def _add_target(self, what: str, value: float, target: str, is_met: bool) -> None:
        verdict = "not measured" if math.isnan(value) else "met" if is_met else "missed"
        self.targets.append((what, figure(value), target, verdict))

    def markdown(self) -> str:
        headings = ("Ratio", "Measured", "Target", "Result")
        targets = [Table("Targets:", [headings, *self.targets])] if self.targets else []
        return "\n\n".join(table.markdown() for table in self.tables + targets)


def with_section(page: str, name: str, text: str) -> str:
    """The page with `text` between the suite's two markers, which are appended if it has none."""
    opening, closing = f"<!-- bench {name} -->", "<!-- end -->"
    if opening not in page:
        page += f"\n## {name.capitalize()}\n\n{opening}\n{closing}\n"
    section = re.compile(f"{re.escape(opening)}.*?{closing}", re.DOTALL)
    return section.sub(lambda _: f"{opening}\n{text}\n{closing}", page, count=1)
