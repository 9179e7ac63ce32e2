"""What the room's users do. Each has inputs of their own, and checks every answer against the solver."""

import asyncio
import json
import random
import re
import time
from collections.abc import Awaitable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from benchmarks.room_session import Session, open_session
from contraflow.classroom.examples import examples
from contraflow.classroom.lesson import study
from contraflow.model import Front, ScenarioError
from contraflow.model.headcount import headcount
from contraflow.model.snapping import snap_depot
from contraflow.reports.words import duration, number
from contraflow.solver import solve
from contraflow.storage.demos import DEMOS, load_demo

MAP_ROUNDS = 4
_NAME_TAG = re.compile(rb"pupil\d{4}")


@dataclass
class User:
    """`number` is unique in a run. Expected answers are worked out beforehand, off the clock."""

    number: int
    pause: tuple[float, float]
    """The range of the seconds between two actions."""
    laps: list[tuple[str, float]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._random = random.Random(self.number)
        self._prepare()

    def _prepare(self) -> None:
        raise NotImplementedError

    async def work(self, url: str) -> None:
        raise NotImplementedError

    async def _timed(self, name: str, session: Session, action: Awaitable[None]) -> None:
        start = time.perf_counter()
        await action
        self.laps.append((name, time.perf_counter() - start))
        strangers = set(_NAME_TAG.findall(session.received)) - {self.tag.encode()}
        assert not strangers, f"User {self.number} was sent another's network: {strangers}"
        await session.idle(self._random.uniform(*self.pause))

    @property
    def tag(self) -> str:
        return f"pupil{self.number:04}"


class Student(User):
    """Names a node after themselves, sets their own Q, and goes through the six steps."""

    def _prepare(self) -> None:
        paper = examples()["paper"].draft
        rows = [[self.tag if cell == "a" else cell for cell in row] for row in paper.rows]
        self._draft = replace(paper.with_rows(rows), supply=60 + self.number)
        self._lesson = study(self._draft.scenario())

    async def work(self, url: str) -> None:
        front = self._lesson.front
        async with open_session(url, "Classroom") as session:

            async def go_to(step: int, name: str) -> str:
                steps = session.find("button_group", label="Step")
                option = steps.options[step]
                label = f"{option.content_icon} {option.content}".strip()
                await self._timed(name, session, session.act(steps, string_array_value={"data": [label]}))
                return "".join(
                    json.loads(each.json).get("html", "") for each in session.all("bidi_component")
                )

            await self._timed("Classroom: open", session, session.act())
            assert "Q &#61; 57 vehicles" in session.html(), "A new user did not start on the paper's example."
            await go_to(-2, "Classroom: steps 1 to 4")
            table = session.find("bidi_component", component_name="table")
            rows = json.dumps({"rows": self._draft.rows})
            await self._timed("Classroom: edit", session, session.act(table, json_value=rows))
            supply = session.find("number_input", label="Supply")
            await self._timed(
                "Classroom: edit", session, session.act(supply, double_value=self._draft.supply)
            )

            for step, flow in ((1, front.no_contraflow), (2, front.full_contraflow)):
                assert flow and self.tag in await go_to(step, "Classroom: steps 1 to 4")
                session.find("markdown", body=rf"\mathbf{{{number(flow.horizon)}}}")
            assert f"<td>{number(self._draft.supply)}</td>" in await go_to(3, "Classroom: steps 1 to 4")
            table = await go_to(4, "Classroom: steps 1 to 4")
            for plan in front.plans:
                assert f"<td>{number(plan.quickest_time)}</td>" in table
            assert f"<td>{number(front.plans[-1].quickest_time)}</td>" in await go_to(5, "Classroom: step 5")
            assert self.tag in await go_to(6, "Classroom: step 6")
            assert f"At Q &#61; {number(self._draft.supply)} the front" in session.html()


class Planner(User):
    """On the opening demo, sets their own number of people and moves the depot, again and again."""

    def _prepare(self) -> None:
        network, setup = load_demo(DEMOS[0])
        self._network, depot = network, network.index_of(str(setup.depot))
        nearby = np.argsort(np.hypot(*(network.xy - network.xy[depot]).T))[:400].tolist()
        people = round(headcount(network, setup).people)
        self._turns: list[tuple[float, Front]] = []
        while len(self._turns) < 2 * MAP_ROUNDS:
            if len(self._turns) % 2:
                x, y = network.xy[self._random.choice(nearby)].tolist()
                changed = replace(setup, depot=snap_depot(network, setup, (x, y)))
            else:
                typed = people + 300 * len(self._turns) + 7 * (self.number + 1)
                changed = replace(setup, people=typed, people_typed=True)
            try:
                self._turns.append((changed.people, solve(changed.scenario(network))))
                setup = changed
            except ScenarioError:
                continue

    async def work(self, url: str) -> None:
        async with open_session(url) as session:

            def has_plans() -> bool:
                return bool(session.all("metric"))

            def is_proven() -> bool:
                return has_plans() and 'data-status="searching">' not in session.html()

            async def change(widget: Any, **value: Any) -> None:
                start = time.perf_counter()
                await session.act(widget, until=has_plans, **value)
                self.laps.append(("Map: new depot or people, to plans", time.perf_counter() - start))
                await session.wait(is_proven)

            await self._timed("Map: open", session, session.act(until=is_proven))
            for turn, (people, front) in enumerate(self._turns):
                if turn % 2:
                    point = self._network.xy[front.scenario.depot_node].tolist()
                    event = {"kind": "move", "role": "depot", "point": point, "number": turn}
                    message = json.dumps({"sender": "room", "events": [event]})
                    action = change(session.find("component_instance"), json_value=message)
                else:
                    action = change(session.find("number_input", label="People"), double_value=people)
                await self._timed("Map: new depot or people, to a proven front", session, action)
                drives = [duration(self._network, plan.path_length) for plan in front.plans]
                assert session.find("metric", label="Responders").body in drives, "Another's saved path."
                baseline = duration(self._network, front.no_contraflow_time)
                assert f">{baseline}<" in session.html(), "The page shows another's people."


def mixed_users(first: int, count: int, pause: tuple[float, float]) -> list[User]:
    return [(Planner if index % 2 else Student)(first + index, pause) for index in range(count)]


async def work_together(url: str, users: list[User]) -> list[BaseException]:
    """All start in the same instant. Returns what went wrong."""
    results = await asyncio.gather(*(user.work(url) for user in users), return_exceptions=True)
    return [result for result in results if result is not None]
