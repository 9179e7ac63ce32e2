"""A worker: it answers one question at a time, and ends with the server."""

import os
import pickle
import queue
import sys
import threading
import traceback
from contextlib import suppress
from typing import IO

from contraflow import solver
from contraflow.model import ContraflowError, Network, Scenario

from .wire import READY, STOP, FrontWriter, Question, send

Questions = queue.SimpleQueue[tuple[Question, threading.Event]]


def main() -> None:
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Whatever a library prints must not get among the replies.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # Before the listener starts: on Windows, loading a library hangs while a thread waits on standard input.
    solver.warm_up()
    questions: Questions = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(questions,), daemon=True).start()
    send(replies, READY)
    while True:
        question, stop = questions.get()
        if question.network is not None:
            network = Network(**question.network)
        _answer(Scenario(network, **question.scenario), question, stop, replies)


def _listen(questions: Questions) -> None:
    stop = threading.Event()
    try:
        while True:
            message = pickle.load(sys.stdin.buffer)
            if message == STOP:
                stop.set()
            else:
                questions.put((message, stop := threading.Event()))
    finally:
        os._exit(0)


def _answer(scenario: Scenario, question: Question, stop: threading.Event, replies: IO[bytes]) -> None:
    """Sends the fronts that are still `searching`, and then the last one or an error."""
    writer = FrontWriter(replies, scenario)
    try:
        front = solver.solve(
            scenario,
            tolerance=question.tolerance,
            time_limit=question.time_limit,
            stop=stop,
            on_progress=writer.send,
        )
    except ContraflowError as error:
        writer.send(error)
    except Exception:
        writer.send(RuntimeError(f"In a worker:\n{traceback.format_exc()}"))
    else:
        writer.send(front)


if __name__ == "__main__":
    with suppress(OSError):  # the server has gone
        main()
    # An orderly exit would wait for the listener's hold on standard input.
    os._exit(0)
