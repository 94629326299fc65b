"""Draws the times as an SVG: one panel of bars for each workload."""

from html import escape

from .catalogue import PLUGIN, Role, Variant
from .measure import Results, Row

COLUMNS = 3
MARGIN = 16
HEADING = 36
PANEL_WIDTH = 304
PANEL_TITLE = 22
PANEL_GAP = 14
LABEL_WIDTH = 128
LONGEST_BAR = 120
LINE = 16

COLOURS = {Role.PEER: "#9aa4af", Role.PLUGIN: "#8fbcf0", Role.LIMIT: "#4f9d69"}
HIGHLIGHT = "#0b5cc4"


def text(x: float, y: float, content: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}"{style}>{escape(content)}</text>'


def bar(variant: Variant, top: int, length: float, label: str) -> list[str]:
    ours = variant is PLUGIN
    weight = ' font-weight="bold"' if ours else ""
    return [
        text(LABEL_WIDTH - 6, top + 10, variant.title,
             f' text-anchor="end"{weight}'),
        f'<rect x="{LABEL_WIDTH}" y="{top}" width="{length:.1f}" height="12" '
        f'fill="{HIGHLIGHT if ours else COLOURS[variant.role]}"/>',
        text(LABEL_WIDTH + length + 4, top + 10, label, weight),
    ]


def panel(title: str, row: Row) -> list[str]:
    slowest = max(measurement.nanoseconds for measurement in row.values())
    shapes = [text(0, 14, title, ' font-size="13" font-weight="bold"')]
    for index, (variant, measurement) in enumerate(row.items()):
        time = measurement.nanoseconds
        shapes += bar(variant, PANEL_TITLE + index * LINE,
                      LONGEST_BAR * time / slowest,
                      f"{time:.1f}" if time < 100 else f"{time:.0f}")
    return shapes


def draw(results: Results) -> str:
    panel_height = (PANEL_TITLE + PANEL_GAP
                    + LINE * max(map(len, results.values())))
    rows = (len(results) + COLUMNS - 1) // COLUMNS
    width = 2 * MARGIN + COLUMNS * PANEL_WIDTH
    height = MARGIN + HEADING + rows * panel_height
    heading = ("Nanoseconds for one operation. Shorter is better; each panel "
               "has its own scale.")
    shapes = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
        f'height="{height}" viewBox="0 0 {width} {height}" role="img" '
        'font-family="Helvetica, Arial, sans-serif" font-size="11" '
        'fill="#1f2328">',
        f"<title>{heading}</title>",
        f'<rect width="{width}" height="{height}" fill="#ffffff"/>',
        text(MARGIN, MARGIN + 14, heading, ' font-size="14"'),
    ]
    for index, (workload, row) in enumerate(results.items()):
        left = MARGIN + index % COLUMNS * PANEL_WIDTH
        top = MARGIN + HEADING + index // COLUMNS * panel_height
        shapes += [f'<g transform="translate({left} {top})">',
                   *panel(workload.name, row), "</g>"]
    return "\n".join([*shapes, "</svg>", ""])
