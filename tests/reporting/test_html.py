import pytest

from glonav.reporting.page import html


@pytest.mark.parametrize(("count", "has_more"), [(200, False), (201, True)])
def test_a_table_shows_200_rows_and_counts_the_rest(count, has_more):
    shown = html.table(["n"], [[number] for number in range(count)])
    assert (shown.count("</td>"), "And 1 more" in shown) == (200, has_more)


def test_a_short_cell_carries_its_heading_for_a_phone_and_prose_may_wrap():
    shown = html.table(["x", "y"], [["a b", "c d"]], prose=["y"])
    assert '<td data-heading="x">a b</td><td class="prose">c d</td>' in shown


def test_every_part_escapes_its_text():
    parts = [html.box("bad", "<x>", "<x>", ["<x>"]), html.text("<x>"), html.heading("<x>"), html.folded("<x>", "")]
    parts += (
        html.picture(b"", b"", "<x>"),
        html.table(["<x>", "a", "b"], [["<x>", "<x>", html.Badge("<x>", "bad")]], "a"),
    )
    page = html.document("<x>", parts)
    assert ("<x>" in page, page.count("&lt;x&gt;")) == (False, 13)
