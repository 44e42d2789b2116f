from glonav.reporting import jumps
from tests.integrity.made import ephemeris, table


def test_a_jump_is_between_healthy_records_of_one_satellite_and_message_up_to_an_hour_apart():
    others = ephemeris(2.25), ephemeris(2.75, healthy=False), ephemeris(3.25), ephemeris(3.5, slot=2)
    others += (ephemeris(4, slot=2, message="L3OC"),)
    assert jumps.jumps(table(*others, ephemeris(1, ns=-4), ephemeris(0)))["clock"].tolist() == [4e-9]


def test_a_cdma_record_is_compared_with_an_fdma_one_up_to_half_an_hour_away():
    cdma = [ephemeris(hours, message="L3OC", ns=-4) for hours in (0.5, 0.75)]
    gaps = jumps.between_messages(table(ephemeris(0), *cdma))
    assert (gaps["clock"].tolist(), gaps["message"].tolist()) == ([4e-9], [table(cdma[0])["message"][0]])
