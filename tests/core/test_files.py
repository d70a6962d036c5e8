import pytest

import hfs_core as hfs


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing(tmp_path):
    target = tmp_path / "plan.json"
    target.write_text("old")
    with pytest.raises(hfs.InputError, match="No space"), hfs.whole_file(target) as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left on device")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_writing_keeps_a_link_and_the_permissions(tmp_path):
    target, link = tmp_path / "real.txt", tmp_path / "link.txt"
    target.touch(mode=0o600)
    link.symlink_to(target)
    hfs.write(hfs.Instance([[1, 2], [3, 4], [5, 6]], [2, 1]), link)
    assert target.read_text() == "3 2\n2 1\n1 3 5\n2 4 6\n"
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600


def test_benchmark_text_refuses_decimals_instead_of_losing_them(tmp_path):
    with pytest.raises(hfs.InputError, match="whole numbers only"):
        hfs.write(hfs.Instance([[1.5]]), tmp_path / "shop.txt")


def test_a_start_finer_than_the_shops_ticks_is_read_as_a_feasible_schedule(tmp_path):
    rows = '{"job": "J1", "stage": "S1", "machine": 1, "start": 1.5, "end": 3.5}'
    (tmp_path / "plan.json").write_text(f'{{"operations": [{rows}]}}')
    assert hfs.read_schedule(tmp_path / "plan.json", hfs.Instance([[2]])).start.tolist() == [[1]]
