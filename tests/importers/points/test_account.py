"""What was left out of a file of points, or guessed, stands beside the verdict."""

import pytest

import exactmo
from exactmo import ExactmoWarning, InputError
from tests.support import exhaustive_front, random_instance

SHOP = random_instance(3, 5, 3)
FRONT = exhaustive_front(SHOP, ("makespan", "total-tardiness"))


def test_an_archive_of_paradiseo_is_certified_with_its_sequences(tmp_path):
    rows = [f"{a} {b}   5 {' '.join(map(str, orders[0]))} \n" for (a, b), orders in FRONT.items()]
    (path := tmp_path / "archive.txt").write_text(f"{len(rows)}\n{''.join(rows)}")
    certificate = exactmo.certify(SHOP, path, workers=1)
    assert certificate.verdict == "certified" and len(certificate.claims) == len(FRONT)
    assert [entry.part for entry in certificate.instance.account] == ["archive.txt: column 3"]
    path.write_text(f"{len(rows) + 1}\n{''.join(rows)}")
    with pytest.raises(InputError, match="line 1"):
        exactmo.certify(SHOP, path, workers=1)


def test_a_guess_is_kept_with_the_result_or_refused_if_strict(tmp_path):
    (path := tmp_path / "run.set").write_text("//NFE=100\n900 900\n#\n//NFE=200\n800 950\n#\n")
    with pytest.warns(ExactmoWarning, match="NFE rises"):
        assessment = exactmo.assess(SHOP, path, reference=list(FRONT))
    assert "NFE rises" in assessment.instance.account[-1].text
    with pytest.raises(InputError, match=r"--strict refuses .* NFE rises"):
        exactmo.assess(SHOP, path, reference=list(FRONT), strict=True)
