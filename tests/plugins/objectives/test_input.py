"""The objective as text, the columns of an order book, and the due window benchmark."""

import pytest

import hfs_core as hfs

SHOP = hfs.Instance([[3, 1], [1, 4]], due=[5, 9], constraints=["power(work=2, idle=1)"])


@pytest.mark.parametrize(
    ("text", "name", "cost"),
    [
        (" Makespan , ENERGY ", "makespan,energy", 8),
        ("sum(makespan = 0.50, flow_time)", "sum(makespan=0.5, flow_time=1)", 4 + 12),
        ("sum(sum(makespan=2)=3, energy=0)", "sum(sum(makespan=2)=3, energy=0)", 48),
        ("max(makespan, 10),energy", "max(makespan, 10),energy", 10),
        ("sum(earliness_tardiness(wait=False)=2)", "sum(earliness_tardiness(wait=false)=2)", 4),
    ],
)
def test_text_reads_back_from_a_file(text, name, cost, tmp_path):
    """In the listed order, the jobs end at 4 and 8."""
    hfs.write(SHOP.replace(objective=text), tmp_path / "shop.json")
    shop = hfs.read(tmp_path / "shop.json")
    assert shop.objective.name == name
    assert hfs.evaluator(shop, name="numpy").schedule([0, 1]).cost == cost


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("makespan,makespan", "named twice"),
        ("sum(energy, energy=2)", "named twice"),
        ("makespan,enrgy", "Did you mean 'energy'"),
        ("makespan,", "objective"),
        ("sum()", "a weight above 0"),
        ("sum(energy=0)", "a weight above 0"),
        ("sum(energy=-1)", "weight of energy must be a number from 0 up"),
        ("sum(energy=nan)", "weight of energy"),
        ("sum(energy=much)", "weight of energy"),
        ("sum(max(makespan, 3)=1)", "cannot stand in a sum"),
        ("sum(energy=1", "sum\\(energy=1"),
        ("max(makespan)", "as in max\\(makespan, 120\\)"),
        ("max(makespan, soon)", "as in max"),
        ("max(makespan, inf)", "must be a number"),
        ("energy(2)", "takes no parameters"),
        ("earliness_tardiness(wait=maybe)", "wait"),
        ("sum(" * 50 + "energy" + ")" * 50, "nested too deeply"),
    ],
)
def test_wrong_text_names_its_fault(text, message):
    with pytest.raises(hfs.InputError, match=message):
        SHOP.replace(objective=text)


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("makespan,energy", "power is missing"),
        ("setup_time,earliness_tardiness", "objective earliness_tardiness needs due times"),
    ],
)
def test_a_shop_without_the_data_is_refused(objective, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.solve(hfs.Instance([[1], [2]]), "neh", evaluator="numpy", objective=objective)


def read_book(folder, machines):
    (folder / "Orders.csv").write_text("Order,Saw,Oven\nA,1:00,0:30\nB,2:00,1:00\n")
    (folder / "Machines.csv").write_text(machines)
    return hfs.read(folder, objective="energy")


def test_a_book_gives_the_power_of_each_machine(tmp_path):
    """The oven is idle from 1:30 to 3:00. The saws use 4 × 1 + 6.5 × 3 and the oven 9 × 1.5."""
    rows = "Stage,Machine,Power (kW),Idle power\nSaw,Old,4,1\nSaw,New,6.5,\nOven,Big,9,2\n"
    shop = read_book(tmp_path, rows)
    assert shop.constraints[-1].to_data() == {"work": ((4, 6.5), (9,)), "idle": ((1, 0), (2,))}
    schedule = hfs.Schedule(shop, [[0, 60], [0, 180]], [[0, 0], [1, 0]])
    assert hfs.Costing(shop).format(schedule.cost) == "33.5 (power × hours)"


@pytest.mark.parametrize(
    ("cell", "message"), [("", "has no power"), ("much", "much"), ("-2", "-2")]
)
def test_a_wrong_power_names_its_cell(tmp_path, cell, message):
    with pytest.raises(hfs.InputError, match=f"Machines.*{message}"):
        read_book(tmp_path, f"Stage,Machine,Power\nSaw,Old,4\nSaw,New,{cell}\nOven,Big,9\n")


WINDOWS = (
    "HFSDDW\n2 4 2\n0 3 1 5\n0\t2\t1\t4\nLBCmax: 8\nRELDUE\n-1 9 2 7\n1 9 3 1\nDDW\n10 12\n4 6\n"
)


@pytest.mark.parametrize("newline", ["\n", "\r\n", " \n\n"])
def test_the_benchmark_is_read(tmp_path, newline):
    """J1 waits for its window. J2 ends at 1 + 2 + 4, which is 1 late."""
    (path := tmp_path / "shop.txt").write_text(WINDOWS.replace("\n", newline), newline="")
    shop = hfs.read(path)
    assert (shop.times.tolist(), shop.machines) == ([[3, 5], [2, 4]], (2, 2))
    keys = "release", "due_from", "due", "early_weights", "weights"
    assert [getattr(shop, key).tolist() for key in keys] == [
        [0, 1],
        [10, 4],
        [12, 6],
        [2, 3],
        [7, 1],
    ]
    assert hfs.solve(shop, "neh", evaluator="numpy").costs == {"earliness_tardiness": 1}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("4 6\n", "", "truncated"),
        ("4 6\n", "4 6\n1 2\n", "line 12: more lines"),
        ("2 4 2", "2 3 2", "line 2: 3 machines cannot be shared equally"),
        ("2 4 2", "2 4 0", "line 2"),
        ("2 4 2", "3 4 2", "before row 3 of 3"),
        ("0 3 1 5", "1 3 0 5", "line 3: .*in order"),
        ("0 3 1 5", "0 3 0 5", "line 3: .*in order"),
        ("0 3 1 5", "0 x 1 5", "line 3"),
        ("0 3 1 5", "0 -3 1 5", "negative"),
        ("DDW\n10", "10", "under DDW"),
        ("10 12", "12 10", "J1"),
    ],
)
def test_a_damaged_benchmark_names_the_place(tmp_path, old, new, message):
    (path := tmp_path / "shop.txt").write_text(WINDOWS.replace(old, new))
    with pytest.raises(hfs.InputError, match=message):
        hfs.read(path)
