import pytest

from crewlab import register
from tests.examples.drivers.days import bus_drivers


@pytest.fixture(autouse=True)
def registered(own_registry):
    register("instance", "bus_drivers")(bus_drivers.BusDrivers)
    register("pricing", "shift_labels")(bus_drivers.ShiftLabels)
