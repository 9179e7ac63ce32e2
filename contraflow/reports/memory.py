"""Lists, maps and sentences all ask about the same plan, on every click."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from ..model import Flow, Plan, Scenario
from ..model.residents import ResidentsPlan

Subject = TypeVar("Subject", Plan, Flow, ResidentsPlan)
Result = TypeVar("Result")


def remembered(work: Callable[[Scenario, Subject], Result]) -> Callable[[Scenario, Subject], Result]:
    """Keeps a result for as long as its plan or flow lives. The result must not refer to that."""
    known: WeakKeyDictionary[Subject, tuple[Scenario, Result]] = WeakKeyDictionary()

    @wraps(work)
    def recall(scenario: Scenario, subject: Subject) -> Result:
        found = known.get(subject)
        if found is None or (found[0] is not scenario and found[0] != scenario):
            found = known[subject] = scenario, work(scenario, subject)
        return found[1]

    return recall
