"""Makes the README's picture of the explorer, in the file that it is given."""

import sys

from browser import explorer

GRAPH = """\
age -> job -> income
age -> income
age -> R_income
income -> R_income
"""

if __name__ == "__main__":
    with explorer("--query", "P(income)") as page:
        page.fill("#text", GRAPH)
        page.get_by_role("button", name="Remove income -> R_income").wait_for()
        page.wait_for_timeout(500)
        page.screenshot(path=sys.argv[1])
