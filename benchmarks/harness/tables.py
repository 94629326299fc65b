"""Markdown tables."""

from collections.abc import Callable, Sequence

from .catalogue import PLUGIN, RECYCLE, STOCK, Basis, Role, Variant, Workload
from .measure import Measurement, Results, Row

Figure = Callable[[Measurement], float]


def markdown(caption: str, header: Sequence[str],
             rows: Sequence[Sequence[str]], texts: int = 1) -> str:
    """A table whose first columns are text, and whose others are figures."""
    widths = [max(4, *map(len, column)) for column in zip(header, *rows)]

    def line(cells: Sequence[str]) -> str:
        padded = [*map(str.ljust, cells[:texts], widths),
                  *map(str.rjust, cells[texts:], widths[texts:])]
        return f"| {' | '.join(padded)} |"

    rule = [*("-" * width for width in widths[:texts]),
            *(":".rjust(width, "-") for width in widths[texts:])]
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


def standing(workload: Workload, row: Row,
             judged: Variant) -> list[str] | None:
    """How a variant does against the best peer, if both were measured."""
    recycles = judged is RECYCLE
    timed = workload.basis in (Basis.TIME, Basis.STOCK_TIME)
    figures = {variant: each.nanoseconds if timed else each.peak_bytes
               for variant, each in row.items()}
    any_peer = (workload.basis in (Basis.TIME, Basis.MEMORY)
                or (recycles and timed))
    peers = [variant for variant in row
             if variant is STOCK or (any_peer and variant.role is Role.PEER)]
    most = workload.recycle_limit if recycles else workload.limit
    if not peers or judged not in row or (recycles and most is None):
        return None
    best = min(peers, key=figures.__getitem__)
    ratio = round(figures[judged] / figures[best], 2)
    limit = ["none", ""] if most is None else [
        f"{most:.2f}", "yes" if ratio <= most else "no"]
    return [workload.name + ", recycle" * recycles,
            "time" if timed else "peak memory", best.title,
            f"{ratio:.2f}", *limit]


def summary(results: Results) -> list[str]:
    rows = [cells for workload, row in results.items()
            for judged in (PLUGIN, RECYCLE)
            if (cells := standing(workload, row, judged))]
    header = ["Workload", "Figure", "Peer", "Ratio", "Limit", "Within"]
    caption = "must-elide, as a ratio to the best peer:"
    return [markdown(caption, header, rows, texts=3)] if rows else []


def report(results: Results, variants: Sequence[Variant]) -> str:
    return "\n".join([
        *summary(results),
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
