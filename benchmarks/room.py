"""A class on one server, half on the Classroom page and half on the map: python -m benchmarks.room

It starts its own server on loopback, and fails if anyone gets an error, a wrong answer or another's
scenario, or if the server's memory passes a limit.
"""

import argparse
import asyncio
import os
import platform
import sys
import tempfile
import traceback
from collections import defaultdict

import numpy as np
import psutil

from benchmarks.room_users import User, mixed_users, work_together
from contraflow.paths import cache_dir
from tests.browser.harness import Server, running_server

CLASS_SECONDS = 600
MEMORY_LIMIT_MB = 1500


def with_workers(pid: int) -> list[psutil.Process]:
    server = psutil.Process(pid)
    return [server, *server.children(recursive=True)]


def resident_mb(pid: int) -> float:
    """Libraries that the processes share count once for each."""
    return sum(each.memory_info().rss for each in with_workers(pid)) / 2**20


def cpu_seconds(pid: int) -> float:
    return sum(sum(each.cpu_times()[:2]) for each in with_workers(pid))


async def hold_class(server: Server, users: list[User]) -> tuple[list[BaseException], float]:
    """What went wrong, and the server's peak memory."""
    lesson = asyncio.create_task(asyncio.wait_for(work_together(server.url, users), CLASS_SECONDS))
    peak = 0.0
    while not lesson.done():
        peak = max(peak, await asyncio.to_thread(resident_mb, server.pid))
        await asyncio.wait([lesson], timeout=0.5)
    return lesson.result(), peak


def print_times(alone: list[User], together: list[User]) -> None:
    def by_action(users: list[User]) -> dict[str, list[float]]:
        laps = defaultdict(list)
        for user in users:
            for name, seconds in user.laps:
                laps[name].append(seconds)
        return laps

    reference = by_action(alone)
    print(
        "\n| Action | Count | Alone | Median | 95th percentile | Slowest | Median ÷ alone |\n"
        + "|---" * 7
        + "|"
    )
    for name, laps in sorted(by_action(together).items()):
        single, (median, high, worst) = np.median(reference[name]), np.percentile(laps, [50, 95, 100])
        seconds = " | ".join(f"{each:.2f} s" for each in (single, median, high, worst))
        print(f"| {name} | {len(laps)} | {seconds} | {median / single:.1f} |")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=30, choices=range(2, 61), metavar="2..60")
    parser.add_argument("--classes", type=int, default=2, choices=range(1, 13), metavar="1..12")
    parser.add_argument("--pause", type=int, default=5, choices=range(16), metavar="0..15",
                        help="mean seconds between a user's actions")  # fmt: skip
    options = parser.parse_args()
    pause = 0.5 * options.pause, 1.5 * options.pause
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")

    kernels = os.environ.get("NUMBA_CACHE_DIR", cache_dir() / "kernels")
    warming, alone = mixed_users(0, 2, (0, 0)), mixed_users(2, 6, (0, 0))
    failures: list[BaseException] = []
    everyone: list[User] = []
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(CONTRAFLOW_CACHE_DIR=folder, NUMBA_CACHE_DIR=kernels) as server,
    ):
        for user in warming + alone:
            failures += asyncio.run(work_together(server.url, [user]))
        peaks = [resident_mb(server.pid)]
        print(f"Server memory after single users: {peaks[0]:.0f} MB")
        for index in range(options.classes):
            users = mixed_users(10 + len(everyone), options.users, pause)
            used = cpu_seconds(server.pid)
            failed, peak = asyncio.run(hold_class(server, users))
            failures, everyone, peaks = failures + failed, everyone + users, [*peaks, peak]
            print(
                f"Class {index + 1}: {len(users)} new users, {len(failed)} failed, peak {peak:.0f} MB, "
                f"{cpu_seconds(server.pid) - used:.0f} s of the server's CPU",
                flush=True,
            )
        log = server.log.read_text()

    print_times(alone, everyone)
    for failure in failures:
        traceback.print_exception(failure)
    if logged_error := "Traceback" in log:
        print(log, file=sys.stderr)
    if too_large := max(peaks) > MEMORY_LIMIT_MB:
        print(f"The server used more than {MEMORY_LIMIT_MB} MB.", file=sys.stderr)
    return int(bool(failures) or logged_error or too_large)


if __name__ == "__main__":
    sys.exit(main())
