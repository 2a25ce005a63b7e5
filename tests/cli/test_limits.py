"""Work that would take the machine's memory, or hours, is refused before it starts."""

import pytest


def test_gaps_as_wide_as_a_town(svd, sample):
    with pytest.raises(svd.UsageError, match="connect_within` is too large"):
        svd.service_area("out.gpkg", sample / "roads.gpkg", connect_within="5km",
                         facilities=sample / "fire_stations.gpkg")
