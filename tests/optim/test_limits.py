import pytest

import optim


@pytest.mark.parametrize(("row", "refused"), [("a,1,2\n", True), (",,\n", False)])
def test_a_file_far_past_its_limit_is_refused_but_empty_rows_do_not_count(tmp_path, row, refused):
    (tmp_path / "parts.csv").write_text("name,cost,life\nfirst,1,2\n" + row * 400_001)
    instance = {"kind": "repair-cycle", "parts": str(tmp_path / "parts.csv")}
    if refused:
        with pytest.raises(optim.InputError, match="csv: has more rows than the limit of 200,000"):
            optim.load(instance)
    else:
        assert len(optim.load(instance).parts) == 1
