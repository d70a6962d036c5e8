import json

import pytest

import hfs_core

SHOP = "Week 12 data\nn = 3\nm = 2\nlimit = 8\nTimes\n41 52\n13 24\n35 66\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "shop.txt").write_text(SHOP)
    return tmp_path / "shop.txt"


def test_every_line_has_its_role(hfs, path):
    found = json.loads(hfs("inspect", path, "--json", "--machines", "2,1").stdout)
    assert [(each["place"], each["role"]) for each in found["parts"]] == [
        ("file", "layout"),
        ("line 1", "text"),
        ("line 2", "jobs"),
        ("line 3", "stages"),
        ("line 4", "ignore"),
        ("line 5", "label"),
        ("lines 6 to 8", "times"),
    ]
    assert found["notes"] == ["the schedule does not use limit (line 4)"]
    assert (found["shop"]["machines"], found["refusal"]) == ([2, 1], None)


def test_a_refused_file_is_shown_too_and_its_text_stays_text(hfs, path):
    path.write_text(SHOP.replace("Week", "\x1b[2JWeek") + "7 8 9\n")
    run = hfs("inspect", path)
    assert run.exit_code == 2 and "not known" in run.stderr
    assert "\\x1b[2JWeek" in run.stdout and "line 9" in run.stdout
    assert "not known" in json.loads(hfs("inspect", path, "--json").stdout)["refusal"]


@pytest.mark.parametrize("is_refused", [False, True])
def test_any_reader_can_state_its_reading(path, monkeypatch, caplog, is_refused):
    stated = []

    def parts():
        stated.append(hfs_core.FilePart("byte 1", "times", "it comes first"))
        yield stated[-1]

    def read(source):
        hfs_core.state_reading(parts())
        hfs_core.notice("a remark")
        return hfs_core.Instance([[-1 if is_refused else 1]])

    mine = hfs_core.Reader("mine", lambda source: 99, read)
    monkeypatch.setitem(hfs_core.plugins().readers, "mine", mine)
    reading = hfs_core.inspect(path)
    assert (reading.reader, reading.parts, reading.notes) == ("mine", (*stated,), ("a remark",))
    assert (reading.shop is None, reading.refusal is not None) == (is_refused, is_refused)
    if not is_refused:
        assert not caplog.text
        hfs_core.read(path)
        assert len(stated) == 1 and "a remark" in caplog.text


def test_a_missing_file_has_no_reader(tmp_path):
    reading = hfs_core.inspect(tmp_path / "none.txt")
    assert (reading.reader, reading.parts) == ("", ()) and "no such file" in reading.refusal
