"""What has to be done on the ground: the corridors, the posts and the responders' route."""

import math
from functools import lru_cache
from typing import Any

from contraflow.reports import words
from contraflow.reports.corridors import corridors, main_sentence, reversal_summary
from contraflow.reports.directions import direction_table, directions
from contraflow.reports.posts import crossings, posts

from ..map import Focus, Mark
from .answers import Answer
from .entries import Entry, show_entries
from .widgets import note
from .workspace import Workspace

_corridors = lru_cache(maxsize=16)(corridors)
_summary = lru_cache(maxsize=16)(reversal_summary)


def show_corridors(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.plan
    assert scenario and plan
    note(f"This plan reverses {_summary(scenario, plan)}. {main_sentence(scenario, plan)}", "sentence")
    entries = []
    for each in _corridors(scenario, plan):
        facts = [words.count(each.vehicles, "vehicle")]
        if math.isfinite(space.network.lanes[each.arcs[0]]):
            facts.insert(0, f"reverse {words.count(each.lanes, 'lane')}")
        if math.isfinite(each.length_m):
            facts.insert(0, f"{words.distance(each.length_m)} {each.heading}".strip())
        detail = f"{words.stretch(each.start, each.end)}: {', '.join(facts)}"
        entries.append(Entry(f"{each.number}. {each.name}", detail, Focus(each.arcs)))
    show_entries(space, plan, "Corridors", entries)


def posts_on_map(space: Workspace, answer: Answer) -> dict[str, Any]:
    scenario, plan = answer.scenario, answer.plan
    assert scenario and plan
    staffed = [Mark(post.node, post.label, "post", post.place) for post in posts(scenario, plan)]
    crossed = [
        Mark(each.node, each.label, "crossing", each.place)
        for each in crossings(scenario, plan)
        if each.post is None
    ]
    return {"marks": (*staffed, *crossed)}


def show_route(space: Workspace, answer: Answer) -> None:
    scenario, plan = answer.scenario, answer.plan
    assert scenario and plan
    steps, goal = directions(scenario, plan), "incident" if scenario.from_home else "danger area"
    if not steps:
        note(f"The depot is at the {goal}, so responders have no route to drive.", "sentence")
        return
    note(f"The responders' route (saved path), from the depot to the {goal}.", "sentence")
    entries = []
    for step, row in zip(steps, direction_table(space.network, steps).to_dict("records"), strict=True):
        detail = ", ".join(filter(None, [row.get("Distance"), f"{row['Time so far']} from the depot"]))
        entries.append(Entry(f"{row['Step']}. {step.instruction}", detail, Focus(step.arcs)))
    show_entries(space, plan, "Directions", entries)
