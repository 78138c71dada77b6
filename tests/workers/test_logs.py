import json
import subprocess
import sys

from scripts.processes import environment

PROGRAM = """
import logging, structlog
from workers.logs import configure_logs
from workers.settings import Settings

configure_logs(Settings())
structlog.get_logger().info("ours", job_id="j", reason="sp_0123abcd_ff00 and p@ss")
try:
    raise ValueError("redis://:other@localhost")
except ValueError:
    logging.getLogger("kombu").exception("theirs")
"""


def test_logs_are_json_without_keys_or_passwords_whoever_writes_them():
    settings = {"database_url": "postgresql://user:p%40ss@localhost/plans"}
    run = subprocess.run(
        [sys.executable, "-c", PROGRAM], env=environment(settings), capture_output=True, text=True
    )
    ours, theirs = map(json.loads, run.stderr.splitlines())
    assert (ours["job_id"], ours["reason"]) == ("j", "*** and ***")
    assert theirs["exception"].endswith("redis://:***@localhost")
