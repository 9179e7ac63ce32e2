"""What the server and a worker send each other, pickled, over the worker's standard input and output."""

import pickle
from dataclasses import dataclass, fields
from typing import IO, Any

from contraflow.model import Network, Scenario

READY, STOP = "ready", "stop"


@dataclass(frozen=True)
class Question:
    """Networks and scenarios travel as their fields: pages add to their cached properties at any time."""

    network: dict[str, Any] | None
    """None for the network of the question before."""
    scenario: dict[str, Any]
    tolerance: float
    time_limit: float | None


def fields_of(subject: Network | Scenario) -> dict[str, Any]:
    return {each.name: getattr(subject, each.name) for each in fields(subject) if each.name != "network"}


def send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


class FrontWriter(pickle.Pickler):
    """For one search. A plan that several fronts hold is sent once, and the scenario not at all."""

    def __init__(self, pipe: IO[bytes], scenario: Scenario) -> None:
        super().__init__(pipe, pickle.HIGHEST_PROTOCOL)
        self._pipe, self._scenario = pipe, scenario

    def persistent_id(self, subject: object) -> str | None:
        return "scenario" if subject is self._scenario else None

    def send(self, message: object) -> None:
        self.dump(message)
        self._pipe.flush()


class FrontReader(pickle.Unpickler):
    """Its fronts hold the scenario that was asked about."""

    def __init__(self, pipe: IO[bytes], scenario: Scenario) -> None:
        super().__init__(pipe)
        self._scenario = scenario

    def persistent_load(self, name: object) -> Scenario:
        return self._scenario
