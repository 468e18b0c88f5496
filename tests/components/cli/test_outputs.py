import pytest

from components.cli import options


@pytest.mark.parametrize(
    ("path", "cause"), [("absent/out", "There is no folder"), (".", "is a folder"), ("x" * 300, "too long")]
)
@pytest.mark.parametrize(
    "arguments", [("report", "-o"), ("orbit", "--kml"), ("orbit", "--geojson"), ("market", "--geojson")]
)
def test_a_bad_path_is_found_before_any_work(command, tmp_path, monkeypatch, arguments, path, cause):
    monkeypatch.setattr(options, "read_document", lambda _: pytest.fail("The work began."))
    status, _, errors = command(*arguments, tmp_path / path)
    assert status == 2 and cause in errors
