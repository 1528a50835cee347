import pytest

from stokesref import InputError
from stokesref.files import atomic_path, check_writable, csv_text, read_text


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("table.csv", "old")]


def test_text_stays_text_in_a_spreadsheet():
    assert csv_text(["=a", "b", "c"], [["-y + 1", -0.1, "@x"]]) == "'=a,b,c\n'-y + 1,-0.1,'@x\n"


def test_bad_paths_name_their_cause(tmp_path):
    with pytest.raises(InputError, match="no folder"):
        check_writable(tmp_path / "absent" / "table.csv")
    with pytest.raises(InputError, match="is a folder"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match="is an input"):
        check_writable(tmp_path / "case.toml", inputs=[tmp_path / "." / "case.toml"])
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path / "absent.toml")
