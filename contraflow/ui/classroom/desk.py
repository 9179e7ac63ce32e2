"""One student's place in the lesson. It is mirrored in the address, so a reload or a link restores it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from contraflow.classroom.draft import Draft
from contraflow.classroom.examples import PAPER, SUPPLY_MATTERS, examples, exercise
from contraflow.classroom.homes import MOST_AT_HOME, VEHICLES
from contraflow.model import ScenarioError
from contraflow.model.network import MAX_VALUE

EXERCISE, OWN = "exercise", "own"
EDIT, HANDOUT = "edit", "handout"
STEPS = ("0", "1", "2", "3", "4", "5", "6", "7")
PROBLEM, FIRST, CHANGING_Q, BEYOND = "0", "1", "6", "7"
HOME_PARTS = ("The promise", "The bound", "The schedule")
LAST_EXERCISE = 999_999
LEAST_SUPPLY = 1e-6
PARAMETERS = ("network", "exercise", "step", "supply", "table", "own_supply", "own_table", "homes")
_STARTER = Draft((("s", "t", "1", "1"), ("t", "s", "1", "1"), ("d", "t", "1", "1")), 10)


@dataclass
class Desk:
    choice: str = PAPER
    """The name of an example, `EXERCISE` or `OWN`."""
    exercise_number: int = 1
    step: str = PROBLEM
    edits: dict[str, Draft] = field(default_factory=dict)
    """Per `name`, so that looking at another network loses nothing."""
    table_version: int = 0
    """Raised when the table in the browser has to be filled anew."""
    notice: str = ""
    insists: bool = False
    """Whether the paper's example was asked for on step 6, which otherwise has a better one."""
    homes: tuple[int, ...] = VEHICLES
    """The vehicles at each home of the last step."""

    revealed: set[str] = field(default_factory=set)
    path: str | None = None
    """The name of the path chosen in step 4."""
    part: int = 0
    """Of a step that Next walks through: an iteration of Algorithm 2, or a part of the last step."""
    parts: int = 1
    """How many the step had when it was last shown."""
    route: int | None = None
    group: int | None = None
    """The path and the set of homes chosen in the last step."""

    @property
    def name(self) -> str:
        return f"{EXERCISE}-{self.exercise_number}" if self.choice == EXERCISE else self.choice

    @property
    def original(self) -> Draft:
        if self.choice == EXERCISE:
            return exercise(self.exercise_number)
        if self.choice == OWN:
            return _STARTER
        return examples()[self.choice].draft

    @property
    def draft(self) -> Draft:
        return self.edits.get(self.name) or self.original

    @property
    def table_edited(self) -> bool:
        return replace(self.draft, supply=self.original.supply) != self.original

    @property
    def shown_path(self) -> str:
        example = examples().get(self.choice)
        return self.path or (example.path if example else "")

    @property
    def printing(self) -> bool:
        return self.step == HANDOUT

    def choice_for(self, step: str) -> str:
        """On the paper's example the front is the same for every Q above 5, so step 6 borrows another."""
        untouched = self.choice == PAPER and self.draft == self.original and not self.insists
        return SUPPLY_MATTERS if step == CHANGING_Q and untouched else self.choice

    def draft_for(self, step: str) -> Draft:
        choice = self.choice_for(step)
        return self.draft if choice == self.choice else self.edits.get(choice) or examples()[choice].draft

    def is_hidden(self, step: str) -> bool:
        return self.choice == EXERCISE and step not in (PROBLEM, BEYOND, *self.revealed)

    def go_to(self, step: str | None) -> None:
        self.step = step or self.step
        self.notice, self.part, self.parts, self.route, self.group = "", 0, 1, None, None

    def can_turn(self, way: int) -> bool:
        parts = len(HOME_PARTS) if self.step == BEYOND else self.parts
        return 0 <= self.part + way < parts or self._neighbour(way) is not None

    def turn(self, way: int) -> None:
        """Back (-1) or Next (1): through the step's parts, and then to its neighbour."""
        if 0 <= self.part + way < self.parts:
            self.part += way
        elif step := self._neighbour(way):
            self.go_to(step)

    def _neighbour(self, way: int) -> str | None:
        if self.step not in STEPS:
            return FIRST if way > 0 else PROBLEM
        index = STEPS.index(self.step) + way
        return STEPS[index] if 0 <= index < len(STEPS) else None

    def set_supply(self, supply: float) -> None:
        self.choice = self.choice_for(self.step)
        self.edit(replace(self.draft, supply=supply))

    def set_home(self, index: int, vehicles: int) -> None:
        self.homes, self.group = (*self.homes[:index], vehicles, *self.homes[index + 1 :]), None

    def edit(self, draft: Draft) -> None:
        self.edits[self.name] = draft
        self.path, self.part, self.parts, self.notice = None, 0, 1, ""

    def choose(self, choice: str, exercise_number: int | None = None) -> None:
        self.choice, self.exercise_number = choice, exercise_number or self.exercise_number
        self.path, self.part, self.parts, self.notice = None, 0, 1, ""
        self.revealed, self.insists = set(), choice == PAPER and self.step == CHANGING_Q
        self.table_version += 1
        if choice == OWN and OWN not in self.edits:
            self.step = EDIT

    def reset(self) -> None:
        self.edits.pop(self.name, None)
        self.choose(self.choice)

    def address(self) -> dict[str, str]:
        """The query parameters, without those that have their default value."""
        query = {
            "network": self.choice * (self.choice not in (PAPER, EXERCISE) or self.insists),
            "exercise": str(self.exercise_number) * (self.choice == EXERCISE),
            "step": self.step,
            "supply": f"{self.draft.supply:.12g}" * (self.draft.supply != self.original.supply),
            "table": self.draft.link() if self.table_edited else "",
            "homes": "-".join(map(str, self.homes)) * (self.homes != VEHICLES),
        }
        if self.choice != OWN and (own := self.edits.get(OWN)):
            query |= {"own_supply": f"{own.supply:.12g}", "own_table": own.link()}
        query = {key: value for key, value in query.items() if value}
        return {} if query == {"step": PROBLEM} else query

    @classmethod
    def at(cls, query: Mapping[str, str]) -> "Desk":
        """Takes what it can from an address, and says what it could not."""
        desk, wrong = cls(), []
        for key, allowed, attribute in (
            ("network", (*examples(), OWN), "choice"),
            ("step", (*STEPS, EDIT, HANDOUT), "step"),
        ):
            if query.get(key) in allowed:
                setattr(desk, attribute, query[key])
            elif key in query:
                wrong.append(key)
        if (number := _within(query.get("exercise"), 1, LAST_EXERCISE)) is not None:
            desk.choice, desk.exercise_number = EXERCISE, int(number)
        elif "exercise" in query:
            wrong.append("exercise")
        if (supply := _within(query.get("supply"), LEAST_SUPPLY, MAX_VALUE)) is not None:
            desk.edit(replace(desk.draft, supply=supply))
        elif "supply" in query:
            wrong.append("supply")
        try:
            if "table" in query:
                desk.edit(Draft.of_link(query["table"], desk.draft.supply))
        except ScenarioError as error:
            desk.notice = str(error)
        try:
            if "own_table" in query:
                own_supply = _within(query.get("own_supply"), LEAST_SUPPLY, MAX_VALUE) or _STARTER.supply
                desk.edits.setdefault(OWN, Draft.of_link(query["own_table"], own_supply))
        except ScenarioError as error:
            desk.notice = str(error)
        homes = [_within(each, 1, MOST_AT_HOME) for each in query.get("homes", "").split("-")]
        if len(homes) == len(VEHICLES) and all(homes):
            desk.homes = tuple(int(each or 0) for each in homes)
        elif "homes" in query:
            wrong.append("homes")
        desk.insists = query.get("network") == PAPER == desk.choice
        # The first release left step 1 out of its addresses.
        if "step" not in query and desk.address():
            desk.step = FIRST
        if wrong and not desk.notice:
            desk.notice = (
                f"The address has an unknown value for {' and '.join(wrong)}, so the default is used."
            )
        return desk


def _within(text: str | None, low: float, high: float) -> float | None:
    try:
        value = float(text or "")
    except ValueError:
        return None
    return value if low <= value <= high else None
