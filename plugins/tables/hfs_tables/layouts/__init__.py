"""The layouts that a table of times may have.

A layout is a function of the table and the options. It gives a `Proposal` for each way in which it
could read the table, or none. Where the clues weigh the same, the first comes first.
"""

from hfs_tables.layouts import matrix, operation_list

LAYOUTS = (operation_list.propose, matrix.propose)
