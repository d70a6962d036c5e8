import pytest

import hfs_core as hfs

TIMES = [[41, 52], [13, 24], [35, 66]]
PAIRS = "3 2\n0 41 1 52\n0 13 1 24\n0 35 1 66\n"
TAILLARD = "3 2 873654221 160 150\n41 13 35\n52 24 66\n"
BLOCK = " +++++\n\n instance {}\n\n +++++\n A 3x2 shop\n{}"
COLLECTION = (
    "Two shops.\n" + BLOCK.format("car1", PAIRS) + BLOCK.format("b", "1 2\n0 7 1 8\n ++ EOF")
)
LAYOUTS = {
    "job rows": "3 2\n41 52\n13 24\n35 66\n",
    "stage rows": "3 2\n41 13 35\n52 24 66\n",
    "no captions": TAILLARD,
    "headings": "Job Machine Time Machine Time\nJ1 0 41 1 52\nJ2 0 13 1 24\nJ3 0 35 1 66\n",
    "collection": COLLECTION,
}


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, encoding="utf-8", using=hfs.read, **options):
        (path := tmp_path / "shop.txt").write_bytes(text.encode(encoding))
        return using(path, **options)

    return save_and_read


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_every_layout(read, layout, encoding, line_end):
    assert read(LAYOUTS[layout].replace("\n", line_end), encoding) == hfs.Instance(TIMES)


def test_one_of_several_by_number_or_name(read, caplog):
    assert read(COLLECTION).name == "car1"
    assert "holds 2 instances" in caplog.text
    assert read(COLLECTION, instance=2) == read(COLLECTION, instance="b") == hfs.Instance([[7, 8]])
    assert [s.times[0, 0] for s in read(TAILLARD + "1 1 9 9 9\n9", using=hfs.read_all)] == [41, 9]


def test_skipped_stages_counted_from_0_or_1(read):
    for text in ("2 3\n0 12 2 6\n1 7 2 15", "2 3\n1 12 3 6\n2 7 3 15"):
        assert read(text).times.tolist() == [[12, 0, 6], [0, 7, 15]]


def test_dates_after_the_pairs(read):
    shop = read(PAIRS + "Reldue\n-1 30 -1 2\n5 -1 -1 1\n-1 44 -1 3\n")
    assert shop == hfs.Instance(TIMES, release=[0, 5, 0], due=[30, None, 44], weights=[2, 1, 3])


def test_the_other_way_round_is_named_and_can_be_chosen(read, caplog):
    assert read("2 2\n41 52\n13 24").times.tolist() == TIMES[:2]
    assert "--jobs-in columns" in caplog.text
    assert read("2 2\n41 13\n52 24", jobs_in="columns").times.tolist() == TIMES[:2]
    assert read(LAYOUTS["stage rows"], jobs_in="rows").n_jobs == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n3 1\n41 52", "truncated.*--layout flow-shop"),
        ("3 2\n1 40\n2 50\n1 60", "--layout flow-shop.*--layout pairs"),
        (PAIRS + "Reldue\n-1 30 -1 2\n", "before row 2 of 3 of the dates"),
        (TAILLARD[:-9], "truncated.* row 2 of 2 of the times"),
        (COLLECTION.replace("0 13 1 24", "1 13 0 24"), "job shop.* line 10"),
        (COLLECTION.replace("1 24", "1 x"), "line 10: .* x, is not a number"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(hfs.InputError, match=message):
        read(text)


WINDOWS = (
    "HFSDDW\n2 4 2\n0 4 1 5\n0 6 1 7\nLBCmax: 9\nRELDUE\n-1 20 3 1\n2 30 4 2\nDDW\n18 22\n27 33\n"
)


def test_due_windows(read, caplog):
    dates = {"release": [0, 2], "due_from": [18, 27], "due": [22, 33]}
    shop = hfs.Instance([[4, 5], [6, 7]], 2, weights=[1, 2], early_weights=[3, 4], **dates)
    assert read(WINDOWS) == shop and not caplog.text
    for text, message in [
        (WINDOWS[:-6], "truncated.* of the due windows"),
        (WINDOWS.replace("2 4 2", "2 5 2"), "5 machines cannot be shared equally"),
        (WINDOWS.replace("0 6 1 7", "1 6 0 7"), "job shop|stages in order"),
    ]:
        with pytest.raises(hfs.InputError, match=message):
            read(text)
