"""Shops as text with no column headings, such as the public benchmarks.

`blocks` splits a file, with the `vocabulary`, and `collection` cuts it into its shops. Each
`layout` proposes a reading by taking `rows`. `proposals` keeps the readings that account for all
numbers. `deciding` uses one or asks, and `refusals` says what was found where none is left.
`reading` joins these steps and states the outcome, and `claim` leaves tables to their own reader.
"""
