"""Tables typed with single spaces, as in textbooks. A line's words are joined into its cells."""

import pytest

from hfs_tables.decoding.aligned import split_at_spaces


@pytest.mark.parametrize(
    "table",
    [
        "Job|1|2|3 / Work centre 1|8|14|5 / Work centre 2|12|6|10",
        "Task|1|2|3|4 / Time on line 1|8|14|5|2 / Time on line 2|12|6|10|2 / Due date|9|9|8|7",
        "Job number|1|2|3 / Machine 1 (hours)|8|14|5 / Machine 2 (hours)|12|6|10",
        "Book title|A|B|C / Printing time|8|14|5 / Binding|12|6|10",
        "Order|P|Q / Lathe no. 1|8|14 / Lathe no. 2|12|6 / Lathe no. 3|1|6",
        "PROCESSING TIME (HOURS) OF ALL / Job|Centre 1|Centre 2|Centre 3 / a|5|9|2 / b|12|4|8",
        "Job|Work centre 1|Work centre 2 / a|5|9 / b|12|4",
        "Job no.|Machine A|Machine B|Due date / 1|5|9|30 / 2|12|4|40",
        "Item|Cutting time|Sewing time / Red coat|5|9 / Hat|12|4",
        "Part|Saw (min)|Drill (min per piece) / a|5|9 / b|12|4",
        "Job|Lathe 1|Mill 2 / a|5|9 / b|12|4",
        "Job|Machine I|Machine II|Machine III / Job 1|5|9|1 / Job 2|12|4|1",
        "Job|Time on M1|Time on M2 / a|5|9 / b|12|4",
        "Q3. A bindery has 4 books and 2 machines. / Job|M1|M2 / A|13|6 / B|5|17",
        "Job|1|2 / Saw 1|8|14 / Saw 2|12|6 / Mill 1|3|7 / Mill 2|5|9",
        "Job|Step|Time / Desk|1|30 / Desk|2|45 / Stool|1|20 / Stool|2|10",
        "Part|Cut|Assy. / a|5|9 / b|12|4",
        "Oven at 180 C, week 12 of 52 / Job|M1|M2 / A|13|6 / B|5|7",
        "Find the order. / Job|M1|M2 / A|13|6 / B|5|tbd",
    ],
)
def test_the_words_of_a_name_stay_together(table):
    rows = [line.split("|") for line in table.split(" / ")]
    assert split_at_spaces([" ".join(row) for row in rows]) == rows


def test_the_questions_below_a_table_are_no_rows():
    questions = ["i) Find the order", "Is machine 2 ever idle?", "Give the idle time of machine 2"]
    rows = split_at_spaces(["Book Print Bind", "1 30 80", "2 12 10", *questions])
    assert rows == [["Book", "Print", "Bind"], ["1", "30", "80"], ["2", "12", "10"], [], [], []]


def test_a_colon_ends_a_name():
    rows = split_at_spaces(["Job : 1 2 3", "Machine 1 : 8 14 5", "Machine 2: 12 6 10"])
    assert [row[:2] for row in rows] == [["Job", "1"], ["Machine 1", "8"], ["Machine 2", "12"]]
