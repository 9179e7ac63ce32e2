"""One student's place in the lesson. It is mirrored in the address, so a reload or a link restores it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from contraflow.classroom.draft import Draft
from contraflow.classroom.examples import examples, exercise
from contraflow.model import ScenarioError
from contraflow.model.network import MAX_VALUE

EXERCISE, OWN = "exercise", "own"
EDIT = "edit"
STEPS = ("1", "2", "3", "4", "5", "6")
LAST_EXERCISE = 999_999
LEAST_SUPPLY = 1e-6
PARAMETERS = ("network", "exercise", "step", "supply", "table", "own_supply", "own_table")
_STARTER = Draft((("s", "t", "1", "1"), ("t", "s", "1", "1"), ("d", "t", "1", "1")), 10)


@dataclass
class Desk:
    choice: str = "paper"
    """The name of an example, `EXERCISE` or `OWN`."""
    exercise_number: int = 1
    step: str = STEPS[0]
    edits: dict[str, Draft] = field(default_factory=dict)
    """Per `name`, so that looking at another network loses nothing."""
    table_version: int = 0
    """Raised when the table in the browser has to be filled anew."""
    notice: str = ""

    revealed: set[str] = field(default_factory=set)
    path: str | None = None
    """The name of the path chosen in step 4."""
    iteration: int = 0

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

    def is_hidden(self, step: str) -> bool:
        return self.choice == EXERCISE and step not in self.revealed

    def go_to(self, step: str | None) -> None:
        self.step = step or self.step
        self.notice = ""

    def edit(self, draft: Draft) -> None:
        self.edits[self.name] = draft
        self.path, self.iteration, self.notice = None, 0, ""

    def choose(self, choice: str, exercise_number: int | None = None) -> None:
        self.choice, self.exercise_number = choice, exercise_number or self.exercise_number
        self.path, self.iteration, self.notice = None, 0, ""
        self.revealed = set()
        self.table_version += 1
        if choice == OWN and OWN not in self.edits:
            self.step = EDIT

    def reset(self) -> None:
        self.edits.pop(self.name, None)
        self.choose(self.choice)

    def address(self) -> dict[str, str]:
        """The query parameters, without those that have their default value."""
        query = {
            "network": self.choice * (self.choice not in (Desk.choice, EXERCISE)),
            "exercise": str(self.exercise_number) * (self.choice == EXERCISE),
            "step": self.step * (self.step != Desk.step),
            "supply": f"{self.draft.supply:.12g}" * (self.draft.supply != self.original.supply),
            "table": self.draft.link() if self.table_edited else "",
        }
        if self.choice != OWN and (own := self.edits.get(OWN)):
            query |= {"own_supply": f"{own.supply:.12g}", "own_table": own.link()}
        return {key: value for key, value in query.items() if value}

    @classmethod
    def at(cls, query: Mapping[str, str]) -> "Desk":
        """Takes what it can from an address, and says what it could not."""
        desk, wrong = cls(), []
        for key, allowed, attribute in (
            ("network", (*examples(), OWN), "choice"),
            ("step", (*STEPS, EDIT), "step"),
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
