"""The reader of the distributed flow shop benchmark."""

import pytest

import hfs_core as hfs

TEXT = "3\n2\n2\n4\t1\n2\t6\n5\t3\n"


@pytest.fixture
def read(tmp_path):
    def of_text(text, encoding="utf-8", **options):
        (tmp_path / "shop.txt").write_bytes(text.encode(encoding))
        return hfs.read(tmp_path / "shop.txt", **options)

    return of_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8"),
        (TEXT.replace("\n", " \r\n\r\n"), "utf-16"),
        ("# Köln\r " + TEXT.replace("\n", "\r  # 7\r") + "\x1a", "cp1252"),
    ],
)
def test_each_factory_is_a_line_with_a_machine_at_every_stage(read, text, encoding):
    shop = read(text, encoding)
    assert (shop.times.tolist(), shop.machines) == ([[4, 1], [2, 6], [5, 3]], (2, 2))
    assert [each.names(shop) for each in shop.constraints] == [[["Line 1", "Line 2"]] * 2]


def test_layouts_that_begin_alike_stay_with_their_readers(read):
    one_stage, one_job = "2\n1\n3\n4\n5\n", "1\n2\n3\n4 5\n"
    assert read(one_stage) == hfs.Instance([[4], [5]], 3)
    assert read(one_job) == hfs.Instance([[4, 5]], due=3)
    for text in one_stage, one_job:
        shop = read(text, format="distributed")
        assert set(shop.machines) == {3}
        assert [each.name for each in shop.constraints] == ["lines"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n2\n20\n4 1\n2 6\n", "truncated: it ends at line 5, before row 3 of 3"),
        ("3\n2\n", "before the number of factories"),
        (TEXT + "1 1\n", "line 7: more lines"),
        (TEXT.replace("6", "x"), "line 5: value 2 of the times, x, is not a number"),
        ("3\n2\n0\n4 1\n2 6\n5 3\n", "factories must be from 1 to 1,000, not 0"),
        ("3\n2\n2 2\n4 1\n2 6\n5 3\n", "line 3: expected 1 number of factories, found 2"),
        ("3\n2\n5000\n4 1\n2 6\n5 3\n", "from 1 to 1,000, not 5,000"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(read, text, message):
    with pytest.raises(hfs.InputError, match=message):
        read(text, format="distributed")
