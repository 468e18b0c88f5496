import pytest

from tests import servers
from tests.browser.visitor import Visitor


@pytest.fixture(scope="session")
def profile():
    with servers.chromium_profile() as context:
        yield context


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    with servers.beamcap(folder, cache_dir=folder / "cache") as running:
        running.cache_folder = folder / "cache"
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
    for want in server.cache_folder.glob("*-wanted-*"):  # or unfinished work would slow the next tests for 20 s
        want.unlink(missing_ok=True)
    for visitor in visitors:
        assert (visitor.errors, visitor.outside) == ([], [])
