"""The HTML report, in a real browser."""

import os
import shutil
import subprocess
from urllib.parse import unquote

import pytest
from support import document, run
from test_check import FAULTY, MARKUP

# Runs in the page, and leaves what it saw in the title.
VISIT = """<script>
const count = () => document.querySelectorAll("#tree p, #tree summary").length, seen = [count()];
document.querySelector("#tree button").click();
seen.push(count());
const box = document.querySelector("input");
box.value = "leaf39999";
box.dispatchEvent(new Event("input"));
seen.push(document.getElementById("tree").textContent);
for (box.value of ["GO:0008150", "shop:Wheel"]) {
  box.dispatchEvent(new Event("input"));
  seen.push(document.querySelector("#tree p").title);
}
box.value = "onerror";
box.dispatchEvent(new Event("input"));
seen.push(document.querySelector("#tree p, #tree summary").firstChild.textContent, document.images.length);
document.title = seen.map(encodeURIComponent).join("|");
</script>"""


def test_the_page_pages_searches_and_keeps_labels_as_text(tmp_path, capsys):
    if not (chromium := shutil.which("chromium")):
        assert "chromium" not in os.environ.get("REQUIRE", "")
        pytest.skip("Chromium is not installed")
    source, page = tmp_path / "a.ofn", tmp_path / "a.html"
    named = "Sub(<urn:obo/GO_0008150> :Branch0) Sub(shop:Wheel :Branch0) Sub(:Wheel :Branch0)"
    leaves = (f"Sub(:Leaf{n} :Branch{n % 1000})" for n in range(40_000))
    source.write_text("Prefix(shop:=<urn:goods#>)" + document([FAULTY, named, *leaves]))
    assert run(capsys, "check", source, "--format", "html", "-o", page)[0] == 1
    page.write_text(page.read_text(encoding="utf-8") + VISIT, encoding="utf-8")
    options = [
        "--headless",
        "--dump-dom",
        f"--user-data-dir={tmp_path}/profile",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]
    options += ["--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-component-update"]
    options += ["--no-sandbox"] * (os.geteuid() == 0)  # Chromium does not start as root otherwise
    dom = subprocess.run([chromium, *options, page.as_uri()], capture_output=True, text=True, timeout=120).stdout
    first, more, found, *iris, label, images = map(unquote, dom.split("<title>")[1].split("</title>")[0].split("|"))
    assert 200 <= int(first) < 220 and int(more) == int(first) + 200
    assert found == "Leaf39999 in Branch999" and MARKUP in label and images == "0"
    assert iris == ["urn:obo/GO_0008150", "urn:goods#Wheel"]
    assert "<rect" in dom
