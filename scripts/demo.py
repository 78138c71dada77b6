"""Starts the service, solves the paper's vaccine case over HTTP, and prints the plans."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from schemas.job import UNFINISHED, Job
from schemas.result import SolveResult
from service.comparison import print_comparison

EXAMPLE = "vaccine-phase-1"


def main() -> None:
    print("Starting `surgeplan serve`. The first time, it compiles its solver.", flush=True)
    with _service() as url:
        request = _call(f"{url}/examples/{EXAMPLE}")
        job = Job.model_validate_json(_call(f"{url}/solve", request))
        print(f"Posted {EXAMPLE} to {url}/solve as job {job.id}.", flush=True)
        while job.status in UNFINISHED:
            job = Job.model_validate_json(_call(f"{url}/jobs/{job.id}", wait=60))
        if job.error:
            sys.exit(job.error.message)
        print_comparison(SolveResult.model_validate_json(_call(f"{url}/jobs/{job.id}/result")))


@contextmanager
def _service() -> Iterator[str]:
    """A server with a free port and data of its own, whatever the shell has set."""
    command = [Path(sys.executable).with_name("surgeplan"), "serve", "--port", "0"]
    with tempfile.TemporaryDirectory() as data:
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("SURGEPLAN_")}
        environment = inherited | {"SURGEPLAN_DATA_DIR": data}
        server = subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)
        try:
            assert server.stderr
            yield _address(server.stderr)
        finally:
            server.terminate()
            server.wait()


def _address(log: Iterator[str]) -> str:
    earlier = []
    for line in log:
        if '"event": "listening"' in line:
            threading.Thread(target=list, args=(log,), daemon=True).start()  # Keeps the pipe clear.
            return str(json.loads(line)["url"])
        earlier.append(line)
    sys.exit("The service did not start:\n" + "".join(earlier))


def _call(url: str, body: bytes | None = None, wait: int = 0) -> bytes:
    headers = {"Content-Type": "application/json", "Prefer": f"wait={wait}"}
    with build_opener(ProxyHandler({})).open(Request(url, body, headers)) as answer:
        return bytes(answer.read())


if __name__ == "__main__":
    main()
