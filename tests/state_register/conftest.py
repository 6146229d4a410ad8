import pytest

from tests.state_register.reporting import Reporting


@pytest.fixture
def reporting(lab):
    return Reporting(lab)
