"""In a fresh clone, this also finds a figure that was built but never committed."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(page):
    """Inline links, pictures and link definitions that lead nowhere, and undefined references."""
    text = re.sub(r"`[^`]*`|^ {4}.*", "code", prose(page), flags=re.MULTILINE)
    defined = re.findall(r"^ {0,3}\[([^\]]+)\]:\s*<?([^\s>]+)", text, re.MULTILINE)
    labels = {" ".join(label.lower().split()) for label, _ in defined}
    for words, label in re.findall(r"\[([^\[\]]+)\]\[([^\[\]]*)\]", text):
        if " ".join((label or words).lower().split()) not in labels:
            yield f"[{label or words}]"
    for link in [*re.findall(r"\]\(<?([^)\s>]+)", text), *(link for _, link in defined)]:
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                yield link


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    assert list(broken_links(page)) == []


def test_each_kind_of_broken_link_is_seen(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The top\n"
        '[fine](page.md#the-top) [a](lost.md "title") ![b](lost.png) [c](#the-end) `x[i][j]`\n'
        "[fine][Top] [top][] [web][] [d][undefined] [e][stale] [f][moved]\n\n"
        "[top]: #the-top\n[web]: https://example.org\n[stale]: gone.md\n[moved]: <page.md#old>\n"
    )
    expected = {"lost.md", "lost.png", "#the-end", "[undefined]", "gone.md", "page.md#old"}
    assert set(broken_links(page)) == expected
