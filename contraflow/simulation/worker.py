"""The simulator's process. It reads pickles from standard input and answers on standard output."""

import gc
import os
import pickle
import sys
from contextlib import suppress

from .trial import Trial


def main() -> None:
    # Whatever a library prints must not get between the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(message: object) -> None:
        # This fails once the parent has gone, which ends a process that nobody waits for.
        pickle.dump(message, answers)
        answers.flush()

    trials: dict[str, Trial] = pickle.load(sys.stdin.buffer)
    while True:
        case, behaviour, seed, traced = pickle.load(sys.stdin.buffer)
        try:
            send(trials[case].run(behaviour, seed, send, traced=traced))
        except Exception as error:
            # A library's own class of error might not unpickle without that library.
            send(MemoryError() if isinstance(error, MemoryError) else RuntimeError(repr(error)))
        # A world refers to itself, and would otherwise keep its memory while the next one grows.
        gc.collect()


if __name__ == "__main__":
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        main()
