"""The forty city scenarios of the reference data."""

import pytest

from benchmarks.scenarios import reference_cases, wrong_answers
from contraflow.solver import solve
from tests.support import shared

NETWORKS = "monaco north-bayreuth andorra baltimore harrisburg heidelberg kathmandu columbus malta porto"


@pytest.mark.parametrize("network", NETWORKS.split())
def test_every_scenario_is_proven_and_covers_its_known_routes(network):
    cases = list(reference_cases(shared("bench"), network))
    assert len(cases) == 4
    for case in cases:
        front = solve(case.scenario)
        assert (front.status, wrong_answers(case, front)) == ("proven", []), case.name
