import pytest

import hfs_core as hfs

TIMES = [[41, 52], [13, 24], [35, 66]]
TITLE = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
TAILLARD = TITLE + "  3  2  123  9  8\nprocessing times :\n 41 13 35\n 52 24 66\n"
LAYOUTS = {
    "stage rows": ("3 2\n2 3 \n41 13 35\n52 24 66\n", (2, 3)),
    "tabs": ("3\t2\n2\t3\t\n41\t13\t35\t\n52\t24\t66\t\n", (2, 3)),
    "job rows": ("3\n2\n2 3\n41 52\n13 24\n35 66", (2, 3)),
    "flow shop rows": ("3\n2\n41 52\n13 24\n35 66\n", (1, 1)),
    "pairs": ("3 2\n0 41 1 52\n0 13 1 24\n0 35 1 66\n", (1, 1)),
    "taillard": (TAILLARD, (1, 1)),
}


@pytest.fixture
def read(tmp_path):
    def save_and_read(content, **options):
        path = tmp_path / "shop.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return hfs.read(str(path), **options)

    return save_and_read


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\n\n"])
def test_every_layout_in_every_form(read, layout, encoding, line_end):
    text, machines = LAYOUTS[layout]
    assert read(text.replace("\n", line_end).encode(encoding)) == hfs.Instance(TIMES, machines)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_no_break_spaces_of_text_copied_from_a_web_page(read, layout):
    text, machines = LAYOUTS[layout]
    assert read(text.replace(" ", "\xa0")) == hfs.Instance(TIMES, machines)


def test_the_header_decides_when_jobs_equal_stages(read):
    assert read("2 2\n1 1\n1 2\n3 4").times.tolist() == [[1, 3], [2, 4]]
    assert read("2\n2\n1 1\n1 2\n3 4").times.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_file_cut_between_any_two_numbers_is_refused(read, layout):
    text = LAYOUTS[layout][0].rstrip()
    for cut in (place for place, character in enumerate(text) if character.isspace()):
        with pytest.raises(hfs.InputError):
            read(text[:cut])


def test_a_first_row_that_could_be_machine_counts_needs_a_flag(read):
    with pytest.raises(hfs.InputError, match=r"truncated.*--layout flow-shop"):
        read("2\n2\n2 3\n4 5")
    assert read("2\n2\n2 3\n4 5", layout="flow-shop").times.tolist() == [[2, 3], [4, 5]]


def test_one_of_several_instances(read, caplog):
    both = TAILLARD + TAILLARD.replace("41", "42")
    assert read(both).times[0, 0] == 41
    assert "holds 2 instances" in caplog.text
    assert read(both, instance=2).times[0, 0] == 42
    with pytest.raises(hfs.InputError, match="no instance 3"):
        read(both, instance=3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("2 1\n1\n4 -5", "line 3: value 2 of the times, -5, is negative"),
        ("2 1\r\n1\r\n\r\n4 x", "line 4: value 2 of the times, x, is not a number"),
        ("2 1\n1\n4 " + "9" * 30, "too large"),
        ("2 1\n0\n4 5", "line 2: stage S1 has 0 machines"),
        ("2 1\n1001\n4 5", "line 2: .*limit of 1,000"),
        ("2 1\n1\n4 5\n6 7", "line 4: more lines"),
        ("0 1\n1\n", "line 1: a shop needs at least one job"),
        ("999999999 5\n", "line 1: .*limit of 10,000"),
        ("5\n201\n", "line 2: .*limit of 200"),
        ("2 2\n0 4 1 5\n0 4 7 5", "line 3: .*stages"),
    ],
)
def test_a_fault_is_named_with_its_line(read, content, message):
    with pytest.raises(hfs.InputError, match=f"shop.txt: .*{message}"):
        read(content)


def test_every_public_benchmark_file(data):
    paths = list((data / "benchmarks").glob("*/*.txt"))
    shops = {path.name: hfs.read(path) for path in paths}
    assert shops["ta001.txt"] == shops["ta001-pairs.txt"] == shops["ta001-job-rows.txt"]
    for name, shop in shops.items():
        if name.startswith("instancia"):
            assert name.startswith(f"instancia_{shop.n_jobs}_{shop.n_stages}_")
