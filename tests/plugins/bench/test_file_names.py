from hfs_bench.storage.paths import file_names


def test_names_that_windows_reserves_get_another():
    names = ["aux", "NUL", "com1.big", "Lpt²", "con_", "con", "week.", "auxiliary", "com10"]
    safe = file_names(names)
    assert safe == [
        *("aux_", "NUL_", "com1_.big", "Lpt²_", "con_", "con_-2", "week_", "auxiliary", "com10")
    ]
