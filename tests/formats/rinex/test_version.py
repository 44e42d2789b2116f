import pytest

from glonav.formats.rinex.version import Version


@pytest.mark.parametrize(
    ("number", "is_2", "indent", "has_fifth_line", "has_titles"),
    [
        (2.11, True, 3, False, False),
        (3.00, False, 4, False, False),
        (3.04, False, 4, False, False),
        (3.05, False, 4, True, False),
        (4.00, False, 4, True, True),
    ],
)
def test_what_came_with_each_version(number, is_2, indent, has_fifth_line, has_titles):
    version = Version(number)
    assert (version.is_2, version.indent) == (is_2, indent)
    assert (version.has_fifth_line, version.has_titles) == (has_fifth_line, has_titles)


def test_a_version_is_shown_with_two_decimals():
    assert str(Version(2.1)) == "2.10"
