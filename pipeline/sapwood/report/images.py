"""Each figure as one PNG, which the HTML and the RTF both embed."""

from io import BytesIO
from pathlib import Path

import matplotlib.style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from PIL import Image

from sapwood.errors import DataError
from sapwood.report.flow_diagram import draw_flow
from sapwood.report.plots import draw_figure
from sapwood.report.printed import StoredResult
from sapwood.spec.outputs.computed_tables import Flow
from sapwood.spec.outputs.conventions import Conventions
from sapwood.spec.outputs.figure_layers import Figure
from sapwood.spec.outputs.output import Output
from sapwood.spec.outputs.row_outputs import Drawing
from sapwood.spec.python_functions import bound_function, failure

_STYLE = {
    "font.size": 9,
    # A label with two dollar signs is text, not a formula.
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
}
_DOTS_PER_INCH = 160
# A dense figure is stored in few colours, so that the report stays small enough to send.
_LARGE_IMAGE, _FEW_COLOURS = 250_000, 64
_STAMP_INCHES = 0.16


def png_of(
    spec: Output,
    folder: Path,
    result: Path,
    marks: list[str],
    conventions: Conventions,
) -> bytes:
    """The marks are stamped on the image too, because it is often pasted elsewhere."""
    with matplotlib.style.context(["default", _STYLE]):
        canvas = Canvas(figsize=(9, 4.4), layout="constrained")
        if isinstance(spec, Figure):
            draw_figure(canvas, spec, StoredResult.read(result))
        elif isinstance(spec, Flow):
            draw_flow(canvas, spec, StoredResult.read(result), conventions)
        elif isinstance(spec, Drawing):
            _draw_custom(canvas, spec, folder, result)
        if marks:
            canvas.text(0.997, 0.003, " | ".join(marks), ha="right", va="bottom", size=6, color="#666666")
            margin = _STAMP_INCHES / canvas.get_figheight() * (not canvas.get_supxlabel())
            canvas.set_layout_engine("constrained", rect=(0, margin, 1, 1 - margin))
        _lay_out(canvas)
        canvas.savefig(image := BytesIO(), format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    if image.tell() > _LARGE_IMAGE:
        Image.open(image).convert("RGB").quantize(_FEW_COLOURS).save(image := BytesIO(), format="png")
    return image.getvalue()


def _lay_out(canvas: Canvas) -> None:
    """Left to savefig, this would cost a trial drawing of everything."""
    if engine := canvas.get_layout_engine():
        canvas.set_dpi(_DOTS_PER_INCH)
        FigureCanvasAgg(canvas)
        engine.execute(canvas)
        canvas.set_layout_engine(None)


def _draw_custom(canvas: Canvas, spec: Drawing, folder: Path, result: Path) -> None:
    import pandas as pd

    function = bound_function(folder, spec.function, spec.options, 2)
    try:
        # A study's own drawing may use formulas, and matplotlib's log axes do.
        with matplotlib.rc_context({"text.parse_math": True}):
            function(canvas, pd.read_parquet(result))
            canvas.draw_without_rendering()
    except Exception as error:
        raise DataError(f"{spec.function.place}: {spec.function} failed: {failure(folder, error)}") from None
