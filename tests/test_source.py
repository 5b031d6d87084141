"""Promises about the source itself."""

import re

from tests.support.installation import ROOT
from tests.support.plans import SHIPPED, named_plan

FOLDERS = ["statusboard", "regions", "diversion", "rollcall", "templates", "static"]


def test_the_source_knows_no_region_by_name():
    names = {*SHIPPED, *(named_plan(name).name.removesuffix(" County") for name in SHIPPED)}
    pattern = re.compile("|".join(re.escape(name) for name in names), re.IGNORECASE)
    files = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.*")]
    source = [
        path for path in files if not {"demo", "__pycache__"} & {*path.relative_to(ROOT).parts}
    ]
    source = [path for path in source if path.suffix != ".png"]
    assert len(source) > 100
    assert [path.name for path in source if pattern.search(path.read_text())] == []


def test_the_manual_links_only_to_files_that_exist():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [(p, link) for p in pages for link in re.findall(r"\]\(([^#)]+)", p.read_text())]
    assert len(links) > 50
    assert [
        link for page, link in links if "://" not in link and not (page.parent / link).exists()
    ] == []
