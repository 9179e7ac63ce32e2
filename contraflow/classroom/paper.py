"""What the paper states: its theorems, reworded, and the figures that it prints."""

from ..model import Scenario
from .examples import PAPER, examples

THEOREMS = {
    "Theorem 1": (
        "The quickest flow is the x that makes this ratio least, of all that keep to the capacities and "
        "balance at every node but source and sink (Lin and Jaillet). No flow that changes over time does "
        "better."
    ),
    "Theorems 2 and 3": (
        "If every cycle takes some time, as it does when every τ is positive, a quickest flow sends nothing "
        "round one: that would add to Σ τ·x and not to v."
    ),
    "Theorem 4": (
        "Let every arc have an opposite with the same positive τ. Then Theorem 1, with the two capacities "
        "added, gives the quickest contraflow. An arc is reversed where the flow the other way exceeds "
        "that way's own capacity."
    ),
    "Theorem 5": (
        "With positive whole-number times, and step 2d as corrected below, L ends with one path for each "
        "point of the front."
    ),
}

_TABLE_1 = {
    "d–a–s": ("3", "12.57"),
    "d–t–a–s": ("7", "12.57"),
    "d–a–b–s": ("7", "11.63"),
    "d–t–b–s": ("8", "11.25"),
    "d–a–t–b–s": ("10", "11.75"),
    "d–t–a–b–s": ("11", "16.20"),
}


def published_table(scenario: Scenario) -> dict[str, tuple[str, str]]:
    """Each path's length and time as Table 1 prints them. Empty for any other network or Q."""
    return _TABLE_1 if scenario == examples()[PAPER].draft.scenario() else {}
