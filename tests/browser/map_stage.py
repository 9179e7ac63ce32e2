"""A Streamlit script: the map alone, with the scene that the address names, and a list of its events."""

import json
from dataclasses import replace

import streamlit as st

from contraflow.ui.map import show_map
from tests.ui.map_scenes import SCENES

st.set_page_config(layout="wide")
events = st.session_state.setdefault("events", {})
received = st.session_state.get("received", ("", 0))


def receive(message):
    for event in message["events"]:
        events[event["number"]] = event
        st.session_state.received = message["sender"], event["number"]


scene = SCENES[st.query_params["scene"]]()
show_map(replace(scene, received=received, layer=st.query_params.get("layer", "plan")), receive)
st.code(json.dumps(list(events.values())))
