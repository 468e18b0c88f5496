"""Real servers on loopback."""

import base64
import http.client
import json
import os
import re
import socket
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest
from redis import Redis
from rq import Worker

from engine.jobs.workers import listening_note, queue_on
from tests.page_client import DEPENDENCIES, UPDATE, exchange
from tests.provide import IS_CI, find
from tests.waiting import eventually

ROOT = Path(__file__).parents[1]


def program(name):
    if not find(name):
        (pytest.fail if IS_CI and name != "nginx" else pytest.skip)(f"NO {name.upper()}: run `make test` to install it")
    return find(name)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    def __init__(self, process, port, log):
        self.process, self.port, self.log = process, port, log
        self.url = f"http://127.0.0.1:{port}/"
        self.redis_url = f"redis://127.0.0.1:{port}"

    def call(self, method, path, body=None, password=None, **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if password is not None:
            headers["Authorization"] = "Basic " + base64.b64encode(f"anyone:{password}".encode()).decode()
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            response.body = response.read()
            return response
        finally:
            connection.close()

    @cached_property
    def dependencies(self):
        return json.loads(self.call("GET", DEPENDENCIES).body)

    def post(self, body):
        response = self.call("POST", UPDATE, body, Content_Type="application/json")
        assert response.status == 200, response.body
        return json.loads(response.body)

    def ask(self, address="", **request):
        return exchange(self.post, self.dependencies, address, **request)

    def finished(self, address="", **request):
        """Polls ever less often, since each poll takes the server some 25 ms from the work that is awaited."""
        started_s = time.monotonic()

        def reply_if_finished():
            if not (reply := self.ask(address, **request)).is_waiting:
                return reply
            time.sleep(min((time.monotonic() - started_s) / 4, 1))
            return None

        return eventually(reply_if_finished)

    def workers(self):
        return psutil.Process(self.process.pid).children()

    def logged(self, pattern):
        return re.findall(pattern, self.log.read_text())


@contextmanager
def running(command, port, folder, cwd=ROOT, **settings):
    """Runs a command, and waits until it listens on `port`, if it has one. `settings` are BEAMCAP_* variables."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("BEAMCAP_", "PYTHONPATH"))}
    environment |= {f"BEAMCAP_{name.upper()}": str(value) for name, value in ({"data_dir": folder} | settings).items()}
    log = folder / f"{port or uuid.uuid4()}.log"
    with log.open("a", encoding="utf-8") as output:
        process = subprocess.Popen(list(map(str, command)), cwd=cwd, env=environment, stdout=output, stderr=output)

    def is_listening():
        assert process.poll() is None, log.read_text()
        if port:
            socket.create_connection(("127.0.0.1", port)).close()
        return True

    try:
        eventually(is_listening)
        yield Server(process, port, log)
    finally:
        family = []
        with suppress(psutil.Error):
            family = psutil.Process(process.pid).children(recursive=True)
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(15)
        for member in (process, *family):
            with suppress(psutil.Error):
                member.kill()
        process.wait()


def beamcap(folder, port=None, **settings):
    port = port or free_port()
    return running([sys.executable, "app.py", "--no-browser", "--port", port], port, folder, **settings)


@contextmanager
def gunicorn(folder, target="app:app", **settings):
    if os.name == "nt":
        pytest.skip("gunicorn does not run on Windows")
    port = free_port()
    with running(["env", f"PORT={port}", sys.executable, "-m", "gunicorn", target], port, folder, **settings) as server:
        eventually(lambda: len(server.workers()) == 2 and server.call("GET", "/healthz").status == 200)
        yield server


def redis(folder, port=None):
    port = port or free_port()
    return running([program("redis"), "--bind", "127.0.0.1", "--port", port, "--save", ""], port, folder, cwd=folder)


def wait_for_workers(redis, count=0):
    """Waits until both queues have a listener, and RQ counts so many. It forgets its workers when Redis restarts."""
    with Redis.from_url(redis.redis_url) as client:
        for queue in (queue_on(client, is_long) for is_long in (False, True)):
            eventually(lambda queue=queue: Worker.count(queue=queue) >= count)
            eventually(lambda queue=queue: client.exists(f"beamcap:{listening_note(queue)}"))


@contextmanager
def workers(folder, redis, count, arguments=("app.py", "worker")):
    """Runs so many `beamcap worker` on `redis`."""
    with ExitStack() as stack:
        command = [sys.executable, *arguments]
        started = [stack.enter_context(running(command, None, folder, redis_url=redis.redis_url)) for _ in range(count)]
        wait_for_workers(redis, count)
        yield started


@contextmanager
def chromium_profile():
    """A context with a disk cache, in which Plotly is compiled once and not for every page."""
    from playwright.sync_api import sync_playwright

    flags = [
        "--disable-background-networking",
        "--disable-component-update",
        "--enable-unsafe-swiftshader",
        "--disable-gpu",
    ]
    path = program("chromium")
    with sync_playwright() as playwright, TemporaryDirectory() as folder:
        context = playwright.chromium.launch_persistent_context(folder, executable_path=path, args=flags)
        yield context
        context.close()


@contextmanager
def chromium():
    with chromium_profile() as context:
        yield context.browser
