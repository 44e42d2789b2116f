import pytest

from glonav.reporting import html


@pytest.mark.parametrize(("count", "has_more"), [(200, False), (201, True)])
def test_a_table_shows_200_rows_and_counts_the_rest(count, has_more):
    shown = html.table(["n"], [[number] for number in range(count)])
    assert (shown.count("<td>"), "And 1 more" in shown) == (200, has_more)


def test_only_the_chosen_columns_are_kept_on_one_line():
    assert "<td>a b</td><td>c&nbsp;d</td>" in html.table(["x", "y"], [["a b", "c d"]], unbroken=[1])


def test_every_part_escapes_its_text():
    parts = html.verdict("", "<x>", "<x>"), html.text("<x>"), html.image(b"", "<x>"), html.folded("<x>", "")
    page = "".join(parts) + html.table(["<x>"], [["<x>"]])
    assert ("<x>" in page, page.count("&lt;x&gt;")) == (False, 7)
