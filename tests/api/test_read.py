"""``read`` takes an instance, a path or a built-in name."""

import pytest

import exactmo
from exactmo import InputError, Instance


def test_an_instance_passes_through():
    shop = Instance([[1]])
    assert exactmo.read(shop) is shop


def test_a_file_goes_before_a_built_in_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert exactmo.read("TA001").times[0] == (54, 79, 16, 66, 58)
    (tmp_path / "ta001").write_text("job,M1\nA,3\n")
    assert exactmo.read("ta001").times == ((3,),)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("ta121", {}, "ta120"),
        ("absent.csv", {}, "absent.csv: there is no such file"),
        ([[1, 2]], {}, "not list"),
        ("ta001", {"due_column": "due"}, "--due-column does not apply"),
        ("a.csv", {"jobs_in": "across"}, "--jobs-in is one of rows, columns"),
        ("a.csv", {"round_to": -1}, "--round-to takes 0 to 9"),
    ],
)
def test_bad_sources_and_options_are_refused(source, options, message):
    with pytest.raises(InputError, match=message):
        exactmo.read(source, **options)


def test_a_mistyped_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'due_col'"):
        exactmo.read("ta001", due_col="due")
