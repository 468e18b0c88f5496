import pytest

from tests import servers
from tests.browser.visitor import Visitor


@pytest.fixture(scope="session")
def profile():
    with servers.chromium_profile() as context:
        yield context


@pytest.fixture(scope="session")
def server(tmp_path_factory, cache_folder):
    """One for all of this process's tests. It finds whatever any test of the run has computed."""
    with servers.beamcap(tmp_path_factory.mktemp("server"), cache_dir=cache_folder, cache_mb=2000) as running:
        yield running
        assert not running.logged("Traceback")


@pytest.fixture
def visit(profile, server, cache_folder):
    """Opens a page. Afterwards, no page may have logged an error or called out."""
    visitors = []

    def open_page(address="", url=None, **options):
        visitors.append(Visitor(profile, url or server.url, **options))
        return visitors[-1].open(address)

    yield open_page
    for visitor in visitors:
        visitor.leave()
    # Unfinished work would slow the next tests for 20 s. Another test's page renews its wants with its next poll.
    for want in cache_folder.glob("*-wanted-20.*"):
        want.unlink(missing_ok=True)
    for visitor in visitors:
        assert (visitor.errors, visitor.outside) == ([], [])
