from glonav.layouts.catalogue import layouts_of


def test_nothing_of_l3oc_is_marked_inferred():
    for layout in layouts_of("L3OC"):
        assert not layout.inferred
        assert not any(field.inferred for field in layout.fields)
