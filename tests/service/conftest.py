import io
import signal

import pytest

from service import cli


@pytest.fixture
def surgeplan(monkeypatch, capsys, tmp_path):
    """Runs a command in this process, and gives its exit status, output and error output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SURGEPLAN_DATA_DIR", str(tmp_path))
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def run(*arguments, stdin=b""):
        monkeypatch.setattr("sys.argv", ["surgeplan", *map(str, arguments)])
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as exited:
            cli.main()
        return exited.value.code, *capsys.readouterr()

    yield run
    for number, handler in handlers.items():
        signal.signal(number, handler)
