"""Check an installed copy, from a folder outside the repository."""

import importlib.metadata
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from aginglab import core

assert not {"streamlit", "altair"} & sys.modules.keys(), "core imports Streamlit or Altair"
assert core.load_dataset("leukemia").pooled().size == 43

folders = {path.parts[0] for path in importlib.metadata.files("aginglab") or ()}
assert {name for name in folders if "." not in name or name.endswith(".py")} == {"aginglab"}

app = Path(core.__file__).parents[1] / "app.py"
assert (app.parent / ".streamlit" / "config.toml").is_file()
every_page = f"""
from streamlit.testing.v1 import AppTest
test = AppTest.from_file({str(app)!r}, default_timeout=120).run()
for page in {[path.name for path in app.parent.glob("pages/*.py")]!r}:
    assert not test.switch_page("pages/" + page).run().exception and test.title, page
"""
subprocess.run([sys.executable, "-c", every_page], check=True, cwd=app.parent)

with socket.create_server(("127.0.0.1", 0)) as free:
    port = free.getsockname()[1]
command = Path(sys.executable).with_name("aginglab")
Path("times.csv").write_text("hours\n3\n5\n8\n13\n21\n", encoding="utf-8")
subprocess.run([command, "report", "times.csv"], check=True, stderr=subprocess.DEVNULL)
assert "<svg" in Path("report.html").read_text(encoding="utf-8")
direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
with subprocess.Popen([command, f"--server.port={port}", "--server.headless=true"]) as server:
    try:
        for _ in range(120):
            try:
                direct.open(f"http://127.0.0.1:{port}/_stcore/health", timeout=5)
                break
            except OSError:
                time.sleep(0.5)
        else:
            sys.exit("The aginglab command did not bring up a server.")
    finally:
        server.terminate()
print("The installed copy works.")
