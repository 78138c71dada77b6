"""Prints Markdown tables a row at a time, since a row can take minutes."""

from benchmarks.solver.runs import Run


def head(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def seconds(value: float | None) -> str:
    return "never" if value is None else f"{value:.3g} s"


def percent(gap: float) -> str:
    return f"{100 * gap:.2g}%" if gap < 0.995 else "100%"


def outcome(run: Run) -> str:
    """The time to the gap asked for, or else the gap that was reached."""
    return seconds(run.seconds) if run.optimal else f"{percent(run.gap)} at {run.seconds:.0f} s"
