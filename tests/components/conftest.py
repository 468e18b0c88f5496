import json

import pytest

from app import main
from components.server.application import build_app
from components.server.settings import Settings


@pytest.fixture(scope="session")
def application(tmp_path_factory):
    """One for all tests, with none of the user's settings."""
    return build_app(Settings(data_dir=str(tmp_path_factory.mktemp("data"))))


@pytest.fixture
def client(application, data_folder):
    return application.server.test_client()


@pytest.fixture
def command(capsys):
    """Runs `beamcap`, and gives its status, its output (parsed after --json) and its errors."""

    def run(*arguments):
        status = main(list(map(str, arguments)))
        output, errors = capsys.readouterr()
        return status, json.loads(output) if "--json" in arguments and output else output, errors

    return run
