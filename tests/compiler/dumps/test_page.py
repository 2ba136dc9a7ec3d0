"""`--dump-html`, as headless Chromium shows it."""

import html
import os
import re
import shutil
import subprocess

import pytest
from programs import TRUE_PL

HOSTILE = "</script><img src=x onerror=document.write(1)><!--$DATA"
PLUGIN = """
from chcc import Pass
from chcc.passes.kernel.steps import Derive, Script, Unfold

def peel(workspace):
    ((label, goal),) = workspace.kernel.open.items()
    workspace.apply(Derive(label, Script((Unfold(*goal.calls[0][:2]),))))

PEEL = Pass("peel", "unfold the goal", peel)
"""


@pytest.fixture
def show(cli, tmp_path):
    """Compile a program to a page, and give a function from a link's target to the page's DOM."""
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None:
        stop = pytest.fail if os.environ.get("CHCC_REQUIRE_CHROMIUM") else pytest.skip
        stop("Chromium is not installed")
    (tmp_path / "a.pl").write_text(TRUE_PL.replace("len(", f"'{HOSTILE}'("))
    (tmp_path / "peel.py").write_text(PLUGIN)
    assert cli("--load-pass-plugin=peel.py", "--passes=peel", "--dump-html=a.html", "a.pl").stdout
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update", "--dump-dom"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]

    def dom(target):
        command = [browser, *flags, (tmp_path / "a.html").as_uri() + target]
        page = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
        return page.stdout.partition('<script id="data"')[0]

    return dom


def test_a_derived_clause_links_to_its_rule_parent_and_line(show):
    page = show("#stage=1")
    name = html.escape(HOSTILE, quote=False)
    assert "<img" not in page
    assert re.search(r'<a href="#stage=1">peel</a></td><td>\d</td><td>1</td><td>[\d.]+<', page)
    assert re.search(r'class="item removed" data-number="\d+" data-label="3"', page)
    added = page.partition('class="item added"')[2]
    assert f'unfold {name} · from <a href="#clause=3">clause 3</a>' in added
    assert '<a href="#stage=1&amp;view=changes&amp;line=3">line 3</a>' in added
    assert "unfold the goal" in page

    parent = show("#clause=3")
    assert "The input" in parent and re.search(r'class="item +focus" [^>]*data-label="3"', parent)
    assert ">until #1</a>" in parent
    assert f'<pre class="focus"><span class="number">3</span>false :- \'{name}\'' in parent


def test_only_the_parts_that_a_pass_changed_are_marked(show):
    removed = show("#stage=1").partition('class="item removed"')[2].partition("</code>")[0]
    parts = re.findall(r'<span class="part( differs)?">(.*?)(?=<span class="part|$)', removed)
    marked = [re.sub("<[^>]*>", "", text) for differs, text in parts if differs]
    assert len(parts) == 3 and "len" not in removed
    assert marked[0].endswith("(L: list(int), N: int)^=0, ") and "false" not in "".join(marked)
