"""Markdown tables."""

from collections.abc import Callable, Sequence

from .catalogue import STOCK, Role, Variant
from .measure import Measurement, Results, Row

Figure = Callable[[Measurement], float]


def markdown(caption: str, header: Sequence[str],
             rows: Sequence[Sequence[str]]) -> str:
    """A table whose first column is text, and whose others are figures."""
    widths = [max(4, *map(len, column)) for column in zip(header, *rows)]

    def line(cells: Sequence[str]) -> str:
        padded = [cells[0].ljust(widths[0]),
                  *map(str.rjust, cells[1:], widths[1:])]
        return f"| {' | '.join(padded)} |"

    rule = ["-" * widths[0], *(":".rjust(width, "-") for width in widths[1:])]
    return "\n".join([caption, "", *map(line, [header, rule, *rows]), ""])


def format_bytes(count: float) -> str:
    if count >= 10 << 20:
        return f"{count / (1 << 20):.1f} MiB"
    if count >= 10 << 10:
        return f"{count / (1 << 10):.0f} KiB"
    return f"{count:.0f} B"


def best_peer(row: Row, figure: Figure) -> float | None:
    return min((figure(measurement) for variant, measurement in row.items()
                if variant.role is Role.PEER), default=None)


def stock(row: Row, figure: Figure) -> float | None:
    return figure(row[STOCK]) if STOCK in row else None


def ratio_table(caption: str, results: Results, variants: Sequence[Variant],
                figure: Figure, show: Callable[[float], str],
                baseline: Callable[[Row, Figure], float | None]) -> str:
    def cell(row: Row, variant: Variant) -> str:
        if variant not in row:
            return "n/a"
        value, base = figure(row[variant]), baseline(row, figure)
        return f"{value / base:.2f} ({show(value)})" if base else show(value)

    return markdown(
        caption, ["Workload", *(variant.title for variant in variants)],
        [[workload.name, *(cell(row, variant) for variant in variants)]
         for workload, row in results.items()])


def report(results: Results, variants: Sequence[Variant]) -> str:
    return "\n".join([
        ratio_table("Time, as a ratio to the best peer (nanoseconds for one "
                    "operation):", results, variants, lambda m: m.nanoseconds,
                    "{:.2f}".format, best_peer),
        ratio_table("Allocations, as a ratio to stock Clang (count for one "
                    "run):", results, variants, lambda m: m.allocations,
                    "{:,}".format, stock),
        ratio_table("Peak memory, as a ratio to the best peer (heap and "
                    "stack):", results, variants, lambda m: m.peak_bytes,
                    format_bytes, best_peer),
    ])
