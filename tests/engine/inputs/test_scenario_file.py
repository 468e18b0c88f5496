import pytest
from hypothesis import given

from engine import InputError, Scenario
from engine.inputs.scenario_file import read_scenario_file, write_scenario_file
from tests.strategies import scenarios

TEXT = '{\n  "version": 1,\n  "title": "卫星 é",\n  "sinr_req_db": 5.5,\n  "rings": [1, 6]\n}\n'


def opened(data):
    file = read_scenario_file(data)
    return file.base.replace(**file.values), file.title


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        '{"Version": "1", "TITLE": "卫星 é", " SINR_req_dB ": "5.5", "Rings": ["1", "6"]}'.encode(),
        '{"title": "卫星 é", "sinr_req_db": 5.5, "rings": "1, 6"}'.encode(),
    ],
)
def test_files_as_people_save_and_type_them_read_the_same(data):
    assert opened(data) == (Scenario(sinr_req_db=5.5, rings=(1, 6)), "卫星 é")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (TEXT.replace("5.5,", "5.5").encode(), "line 5"),
        (TEXT.encode("gbk"), "line 3 is not UTF-8"),
        (b'{"version": 99}', "newer beamcap"),
        (b'{"version": true}', "whole number"),
        (b"{}" + b" " * 10**6, "over 1 MB"),
        (b"[1]", "one JSON object"),
        (b"", "line 1"),
        (b"[" * 10**5, "nested too deeply"),
        (b'{"seed": 1, "Seed": 2}', "twice"),
        (b'{"seed": ' + b"9" * 5000 + b"}", "seed"),
        (b'{"sinr_req_db": NaN}', "sinr_req_db. must be a number"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_name_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        opened(data)


@given(scenarios())
@pytest.mark.slow
def test_a_saved_file_reads_back_exactly(scenario):
    assert opened(write_scenario_file(scenario, '"=1+1"').encode()) == (scenario, '"=1+1"')
