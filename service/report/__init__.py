"""A result as one HTML file, for the person who signs the order."""

from schemas.request import SolveRequest
from schemas.result import SolveResult

__all__ = ["report_file", "report_html"]


def report_html(request: SolveRequest, result: SolveResult) -> str:
    """Matplotlib's settings are global, so a process may draw only one report at a time."""
    # Matplotlib takes most of a second to load, which a server that is starting need not spend.
    from service.report.document import render

    return render(request, result)


def report_file(request: SolveRequest, result: SolveResult) -> bytes:
    return report_html(request, result).encode()
