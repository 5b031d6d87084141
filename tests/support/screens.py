"""Staging a region for the live screens, and measuring what they show."""

from tests.support.cast import complete_form
from tests.support.plans import named_plan

LAPTOP = {"viewport": {"width": 1366, "height": 768}}
CLIPPED = "nodes => nodes.filter((n) => n.scrollWidth > n.clientWidth).map((n) => n.textContent)"
OUT_OF_SIGHT = """(nodes) => nodes.filter((node) => {
  const box = node.getBoundingClientRect();
  const middle = box.left + box.width / 2;
  const edges = [box.top + 2, box.bottom - 2].map((y) => document.elementFromPoint(middle, y));
  return box.left < 0 || box.right > innerWidth || !edges.every((top) => node.contains(top));
}).map((node) => node.textContent)"""
UNLINKED_NUMBERS = r"""() => {
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  const found = [];
  while (walker.nextNode()) {
    const { data, parentElement } = walker.currentNode;
    const digits = data.match(/555-\d{4}/)?.[0].replace('-', '');
    if (!digits || parentElement.closest('textarea, script')) continue;
    if (!parentElement.closest(`a[href^="tel:"][href*="${digits}"]`)) found.push(data);
  }
  return found;
}"""
# Only the timeouts are held, since a stopped clock would turn the page Not live.
HOLD_TIMEOUTS = """() => {
  const held = [];
  window.setTimeout = (run, wait) => held.push({ run, wait });
  window.runTimeoutsUpTo = (time) => held.forEach(({ run, wait }) => wait <= time && run());
}"""


def declare(server, region, facility, status):
    """Request a status in a shipped region, with every question of its plan answered."""
    answers = complete_form(named_plan(region)).answers
    response = server.set(region, facility, status, answers=answers)
    assert response.is_success, response.text


def post(server, region, path, role="dispatcher", **body):
    response = server.call("POST", region, path, role, json=body)
    assert response.is_success, response.text


def fill(page, **values):
    """Fill in the open form's fields, by name."""
    for name, value in values.items():
        page.locator(f"dialog [name={name}]").fill(str(value))


def out_of_sight(locator):
    """List the text of the elements that are off the screen, or under something else."""
    assert locator.count() > 0
    return locator.evaluate_all(OUT_OF_SIGHT)


def unlinked_numbers(page):
    """List the text that has a sample phone number, but is not in a link that dials it."""
    return page.evaluate(UNLINKED_NUMBERS)
