"""The `aginglab` command."""

import sys
from pathlib import Path

_ROOT = Path(__file__).parents[3]
_HELP = """\
usage: aginglab [options of streamlit run]    start the app, for this machine alone
       aginglab report FILE [options]         write a report, with no server
       aginglab --version

See `aginglab report --help` and `streamlit run --help`."""


def main() -> None:
    # As under Streamlit, `core` and `pages` are imported from the root, and so only once.
    sys.path.insert(0, str(_ROOT))
    arguments = sys.argv[1:]
    if arguments in (["--help"], ["-h"]):
        print(_HELP)
    elif arguments[:1] in (["report"], ["--version"]):
        from pages.ui.report import command

        sys.exit(command.run(arguments[1:] if arguments[0] == "report" else arguments))
    else:
        from streamlit.web import cli

        cli.main(
            ["run", str(_ROOT / "app.py"), "--server.address", "127.0.0.1", *arguments],
            prog_name="aginglab",
        )
