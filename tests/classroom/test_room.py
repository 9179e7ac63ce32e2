import asyncio
from concurrent.futures import ThreadPoolExecutor

from benchmarks.room_users import mixed_users, work_together
from tests.browser.harness import running_server


def test_simultaneous_users_of_both_pages_each_get_their_own_answers():
    users = mixed_users(0, 4, pause=(0, 0.05))
    # Playwright, if a browser test has started it, keeps an event loop running in this thread.
    with running_server() as server, ThreadPoolExecutor(1) as thread:
        failures = thread.submit(asyncio.run, work_together(server.url, users)).result()
        log = server.log.read_text()
    assert failures == []
    assert "Traceback" not in log
    assert [len(user.laps) for user in users] == [10, 17] * 2
