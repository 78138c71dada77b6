"""`surgeplan solve`."""

import os
import re
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Annotated

import rich.progress
import typer

from schemas.progress import Progress
from schemas.request import SolveRequest
from schemas.result import SolveResult
from service import intake, json_reader
from service.commands.startup import read_settings
from service.comparison import print_comparison
from service.terminal import CommandError, console, printable


def solve(
    file: Annotated[Path, typer.Argument(help="A request as JSON, or - for standard input.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the whole result as JSON, not the table.")
    ] = False,
    mps: Annotated[
        Path | None,
        typer.Option(
            help="Also write each approach's extensive form: into this folder, "
            "or as NAME-LABEL.mps where the path is NAME.mps."
        ),
    ] = None,
) -> None:
    """Solve a request without a server, and compare its plans. Ctrl-C keeps the best so far."""
    settings = read_settings()
    request = intake.validate(json_reader.parse(json_reader.decode(_read(file))), settings)

    from workers import planner

    try:
        if mps:
            _write_models(planner.export_mps(request), mps)
        result = _solve_with_progress(request, settings.threads)
    except planner.PlanningError as error:
        raise CommandError(f"{error.message} ({error.code})") from None
    if as_json:
        typer.echo(result.model_dump_json(indent=2, ensure_ascii=True))
    else:
        print_comparison(result)
    if planner.solver_left_running():
        # An ordinary exit would tear the interpreter down under the running solver.
        sys.stdout.flush()
        os._exit(0)


def _read(file: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes()
    except OSError as error:
        raise CommandError(f"Cannot read {file}: {error.strerror}.") from None


def _write_models(models: list[tuple[str, str]], target: Path) -> None:
    is_file = target.suffix.lower() == ".mps"
    folder, prefix = (target.parent, f"{target.stem}-") if is_file else (target, "")
    folder.mkdir(parents=True, exist_ok=True)
    taken: set[str] = set()
    for label, text in models:
        name = re.sub(r"\W+", "-", label.lower())[:50].strip("-") or "plan"
        while name in taken:
            name += "_"
        taken.add(name)
        path = target if is_file and len(models) == 1 else folder / f"{prefix}{name}.mps"
        path.write_text(text, encoding="utf-8")
        typer.echo(f"Wrote {printable(str(path))}", err=True)


def _solve_with_progress(request: SolveRequest, threads: int) -> SolveResult:
    from workers import planner

    stop = threading.Event()

    def interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A second Ctrl-C ends the process.

    labels = request.labels()
    bar = rich.progress.Progress(
        rich.progress.BarColumn(20),
        rich.progress.TimeElapsedColumn(),
        rich.progress.TextColumn("{task.description}", markup=False),
        console=console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )
    task = bar.add_task("loading the solver (the first time, it is compiled)", total=len(labels))

    def show(progress: Progress) -> None:
        done = labels.index(progress.plan) if progress.plan in labels else None
        gap = "" if progress.gap is None else f", gap {progress.gap:.3%}"
        text = f"{progress.stage} {progress.plan or ''}{gap}"
        bar.update(task, completed=done, description=printable(text))

    # Python handles signals only in the main thread, and not while that is inside a solver.
    with bar, ThreadPoolExecutor(1) as background:
        signal.signal(signal.SIGINT, interrupt)
        # Compiling must not be charged to the first plan's time limit.
        background.submit(planner.warm_up).result()
        solving = background.submit(
            planner.solve, request, on_progress=show, stop=stop, threads=threads
        )
        return solving.result()
