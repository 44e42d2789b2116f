import pytest

from glonav.layouts import fdma, l1oc, l3oc


@pytest.mark.parametrize(
    ("layout", "word", "bits", "power"),
    [
        (fdma.STRING_4, "tau", "80-59", -30),
        (fdma.STRING_3, "gamma", "79-69", -40),
        (fdma.STRING_5, "tau_c", "69-38", -31),
        (fdma.STRING_5, "tau_gps", "31-10", -30),
        (l1oc.BY_TYPE[10], "tau", "116-147", -38),
        (l1oc.BY_TYPE[10], "gamma", "148-166", -48),
        (l1oc.BY_TYPE[10], "beta", "167-181", -57),
        (l1oc.BY_TYPE[10], "tau_c", "182-221", -31),
        (l1oc.BY_TYPE[10], "tau_c_dot", "222-234", -49),
        (l1oc.BY_TYPE[12], "tau_gps", "197-226", -38),
        (l3oc.BY_TYPE[10], "tau", "123-154", -38),
        (l3oc.BY_TYPE[10], "gamma", "155-173", -48),
        (l3oc.BY_TYPE[10], "beta", "174-188", -57),
        (l3oc.BY_TYPE[10], "tau_c", "189-228", -31),
        (l3oc.BY_TYPE[10], "tau_c_dot", "229-241", -49),
        (l3oc.BY_TYPE[12], "tau_gps", "195-224", -38),
    ],
)
def test_clock_words_are_where_the_timescale_description_puts_them(layout, word, bits, power):
    assert (layout[word].bits, layout[word].lsb, layout[word].coding) == (bits, 2**power, "sign-magnitude")


def test_only_the_l1oc_tables_without_a_source_are_marked_inferred():
    assert [number for number, layout in l1oc.BY_TYPE.items() if layout.inferred] == [16, 20, 25, 31, 32]
    assert not any(layout.inferred for layout in (*l3oc.BY_TYPE.values(), *fdma.BY_TYPE.values()))
