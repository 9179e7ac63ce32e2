"""Keeps every test on loopback and out of the user's cache."""

import ipaddress
import os
import socket

import pytest
from hypothesis import settings

from contraflow.paths import cache_dir

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# Compiled kernels are the one thing shared with the real cache: compiling for each run is slow.
os.environ.setdefault("NUMBA_CACHE_DIR", str(cache_dir() / "kernels"))


def _require_loopback(host):
    try:
        local = host in (None, "", "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        local = False
    if not local:
        raise socket.gaierror(f"tests may not contact {host}")


@pytest.fixture(autouse=True, scope="session")
def _sandbox(tmp_path_factory):
    resolve, connect = socket.getaddrinfo, socket.socket.connect

    def guarded_resolve(host, *args, **kwargs):
        _require_loopback(host)
        return resolve(host, *args, **kwargs)

    def guarded_connect(self, address):
        if self.family in (socket.AF_INET, socket.AF_INET6):
            _require_loopback(address[0])
        return connect(self, address)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CONTRAFLOW_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        patch.setattr(socket, "getaddrinfo", guarded_resolve)
        patch.setattr(socket.socket, "connect", guarded_connect)
        yield
