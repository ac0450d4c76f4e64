"""The `aginglab` command."""

import os
import sys
from pathlib import Path

_ROOT = Path(__file__).parents[3]
_HELP = """\
usage: aginglab [options of streamlit run]    start the app, for this machine alone
       aginglab report FILE [options]         write a report, with no server
       aginglab --version

See `aginglab report --help` and `streamlit run --help`."""


def _report(arguments: list[str]) -> int:
    """Ctrl-C, even while the libraries load, and a closed pipe end it as a shell expects."""
    try:
        from pages.ui.report import command

        return command.run(arguments)
    except KeyboardInterrupt:
        os._exit(130)  # A usual exit would wait for the thread that draws.
    except BrokenPipeError:
        os._exit(141)


def main() -> None:
    # As under Streamlit, `core` and `pages` are imported from the root, and so only once.
    sys.path.insert(0, str(_ROOT))
    arguments = sys.argv[1:]
    if arguments in (["--help"], ["-h"]):
        print(_HELP)
    elif arguments[:1] in (["report"], ["--version"]):
        sys.exit(_report(arguments[1:] if arguments[0] == "report" else arguments))
    else:
        from streamlit.web import cli

        cli.main(
            ["run", str(_ROOT / "app.py"), "--server.address", "127.0.0.1", *arguments],
            prog_name="aginglab",
        )
