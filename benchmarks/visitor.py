"""A visitor without a browser, so that thirty of them leave the processor to the server."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import ClientConnection, connect


@dataclass
class Visitor:
    """Speaks Streamlit's own protocol over its websocket."""

    socket: ClientConnection
    page: str
    query: str = ""
    controls: list[Element] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    @classmethod
    @contextmanager
    def at(cls, url: str, page: str) -> Iterator["Visitor"]:
        address = url.replace("http", "ws") + "/_stcore/stream"
        with connect(
            address, max_size=None, open_timeout=120, ping_interval=None, proxy=None
        ) as socket:
            yield cls(socket, "" if page == "start" else page)

    def run(self, *changed: WidgetState) -> float:
        """Ask for the page, and return the seconds until all of it has come."""
        request, started = BackMsg(), time.perf_counter()
        request.rerun_script.page_name, request.rerun_script.query_string = self.page, self.query
        request.rerun_script.widget_states.widgets.extend(changed)
        self.socket.send(request.SerializeToString())
        self.controls = []
        while True:
            message = ForwardMsg.FromString(self.socket.recv(timeout=300, decode=False))
            element = message.delta.new_element
            if message.HasField("page_info_changed"):
                self.query = message.page_info_changed.query_string
            elif element.HasField("exception"):
                self.errors.append(element.exception.message)
            elif element.WhichOneof("type") in ("slider", "selectbox"):
                self.controls.append(element)
            elif (
                message.HasField("script_finished")
                and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
            ):
                return time.perf_counter() - started

    def change_a_control(self, generator: np.random.Generator) -> float:
        """Any slider or list on the page, the subject among them, to any of its values."""
        element = self.controls[generator.integers(len(self.controls))]
        if element.HasField("slider"):
            slider = element.slider
            steps = generator.integers(round((slider.max - slider.min) / slider.step) + 1)
            state = WidgetState(id=slider.id)
            if slider.options:
                state.string_array_value.data.append(slider.options[steps])
            else:
                state.double_array_value.data.append(slider.min + steps * slider.step)
        else:
            options = element.selectbox.options
            state = WidgetState(
                id=element.selectbox.id, string_value=options[generator.integers(len(options))]
            )
        return self.run(state)
