"""The report's content security policy: its own style sheet, and nothing else."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files

STYLE = (files("service.report") / "templates" / "report.css").read_text(encoding="utf-8")
STYLE_SOURCE = f"'sha256-{b64encode(sha256(STYLE.encode()).digest()).decode()}'"
POLICY = (
    f"default-src 'none'; style-src {STYLE_SOURCE}; img-src data:; "
    "base-uri 'none'; form-action 'none'"
)
