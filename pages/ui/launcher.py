"""The `aginglab` command."""

import sys
from pathlib import Path

from streamlit.web import cli


def main() -> None:
    """Start the app for this machine alone. Further arguments go to `streamlit run`."""
    app = Path(__file__).parents[2] / "app.py"
    cli.main(
        ["run", str(app), "--server.address", "127.0.0.1", *sys.argv[1:]], prog_name="aginglab"
    )
