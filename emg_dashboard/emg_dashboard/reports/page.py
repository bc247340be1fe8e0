"""Sections → one HTML file that fetches nothing and runs no script."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import Any

from emg_dashboard.widgets.colours import BLUE, GREY, INK, LINE
from emg_runtime.documents.files import write_atomically
from emg_runtime.documents.sections import Section
from emg_runtime.errors import require

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = f"""
body {{ max-width: 900px; margin: 0 auto; padding: 24px 18px; color: {INK};
  font: 15px/1.5 Roboto, system-ui, sans-serif; overflow-wrap: anywhere; }}
h1 {{ margin: 0 0 12px; padding-bottom: 10px; border-bottom: 3px solid {BLUE}; font-size: 26px; }}
h2 {{ margin: 32px 0 8px; font-size: 19px; }}
.warning {{ padding: 9px 14px; border-radius: 8px; background: #fff0d1; color: #6f4300; }}
.table {{ overflow-x: auto; overflow-wrap: normal; margin: 12px 0; }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums; }}
th, td {{ padding: 4px 22px 4px 0; border-bottom: 1px solid {LINE}; text-align: left; }}
figure {{ margin: 18px 0; break-inside: avoid; }}
img {{ max-width: 100%; }}
figcaption {{ color: {GREY}; font-size: 13px; }}
"""
_PLOT_STYLE = {
    "text.parse_math": False,  # A class may be called $x$.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "font.size": 9,
    "legend.frameon": False,
    "svg.hashsalt": "myoros",
}


@contextmanager
def plot_style() -> Iterator[None]:
    """Figures are to be made and written inside this."""
    with require("matplotlib", "A report").rc_context(_PLOT_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|constrained_layout")
        yield


def new_figure(height: float, rows: int = 1, width: float = 9.0) -> tuple[Any, list[Any]]:
    from matplotlib.figure import Figure

    figure = Figure((width, height), layout="constrained")
    return figure, list(figure.subplots(rows, 1, sharex=True, squeeze=False)[:, 0])


def write_page(path: Path, title: str, cautions: Sequence[str], sections: list[Section]) -> None:
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{escape(title)}</title><style>{_STYLE}</style><h1>{escape(title)}</h1>",
        *(f'<p class="warning">{escape(text)}</p>' for text in cautions),
    ]
    for section in sections:
        parts.append(f"<h2>{escape(section.title)}</h2>")
        parts += [f"<p>{escape(text)}</p>" for text in section.paragraphs]
        parts += map(_table, section.tables)
        parts += [_figure(caption, figure) for caption, figure in section.figures]
    with write_atomically(path) as file:
        file.write("\n".join([*parts, "</html>\n"]).encode(errors="replace"))


def _table(rows: list[list[str]]) -> str:
    lines = [
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for number, row in enumerate(rows)
        for tag in ["td" if number else "th"]
    ]
    return f'<div class="table"><table>{"".join(lines)}</table></div>'


def _figure(caption: str, figure: Any) -> str:
    figure.savefig(drawing := io.BytesIO(), format="svg", metadata={"Date": None}, dpi=150)
    source = f"data:image/svg+xml;base64,{base64.b64encode(drawing.getvalue()).decode()}"
    words = escape(caption)
    return f'<figure><img src="{source}" alt="{words}"><figcaption>{words}</figcaption></figure>'
