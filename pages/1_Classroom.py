"""The paper, step by step."""

from contraflow.ui.classroom.page import classroom
from contraflow.ui.shell import guard, page_setup

actions = page_setup("Classroom")
with guard():
    classroom(actions)
