import pytest

from tests import servers
from tests.browser.visitor import Visitor


@pytest.fixture(scope="session")
def profile():
    with servers.chromium_profile() as context:
        yield context


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with servers.beamcap(tmp_path_factory.mktemp("server")) as running:
        yield running
        assert not running.logged("Traceback")


@pytest.fixture
def visit(profile, server):
    """Opens a page. Afterwards, no page may have logged an error or called out."""
    visitors = []

    def open_page(address="", url=None, **options):
        visitors.append(Visitor(profile, url or server.url, **options))
        return visitors[-1].open(address)

    yield open_page
    for visitor in visitors:
        visitor.leave()
        assert (visitor.errors, visitor.outside) == ([], [])
