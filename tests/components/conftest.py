import json

import pytest

from app import create_app, main


@pytest.fixture
def client():
    return create_app().server.test_client()


@pytest.fixture
def command(capsys):
    """Runs `beamcap`, and gives its status, its output (parsed after --json) and its errors."""

    def run(*arguments):
        status = main(list(map(str, arguments)))
        output, errors = capsys.readouterr()
        return status, json.loads(output) if "--json" in arguments and output else output, errors

    return run
