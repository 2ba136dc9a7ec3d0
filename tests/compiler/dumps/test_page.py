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
    assert 'class="item removed" data-label="3"' in page
    added = page.partition('class="item added"')[2]
    assert f'unfold {name} · from <a href="#clause=3">clause 3</a>' in added
    assert '<a href="#stage=1&amp;line=3">line 3</a>' in added

    parent = show("#clause=3")
    assert "The input" in parent and re.search(r'class="item +focus" data-label="3"', parent)
    assert f'<pre class="focus"><span class="number">3</span>false :- \'{name}\'' in parent
