"""Open a page in Chromium, run a script on it, and print what that logs.

usage: browse.py PAGE SCRIPT
"""

import html
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

PRELUDE = """<pre id="log"></pre><script>
const log = (...words) =>
    document.getElementById("log").append(words.join(" ") + "\\n");
window.onerror = message => log("error:", message);
</script>"""

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update",
         "--disable-sync", "--window-size=1280,800"]
if hasattr(os, "geteuid") and os.geteuid() == 0:
    # Chromium does not start as root with its sandbox.
    FLAGS.append("--no-sandbox")

page, script = (Path(name).read_text("utf-8") for name in sys.argv[1:])
page = page.replace("<body>", f"<body>{PRELUDE}", 1)
page = page.replace("</body>", f"<script>{script}</script></body>", 1)

with tempfile.TemporaryDirectory() as folder:
    copy = Path(folder, "page.html")
    copy.write_text(page, "utf-8")
    browser = subprocess.run(
        ["chromium", *FLAGS, f"--user-data-dir={folder}/profile",
         "--dump-dom", copy.as_uri()],
        env={**os.environ, "HOME": folder}, capture_output=True,
        encoding="utf-8", timeout=300)

log = re.search('<pre id="log">(.*?)</pre>', browser.stdout, re.DOTALL)
if not log:
    sys.exit(f"Chromium did not show the page:\n{browser.stderr}")
sys.stdout.buffer.write(html.unescape(log[1]).encode())
