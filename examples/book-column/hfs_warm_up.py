r"""A column of your own in order books. Each stage is closed until it has warmed up.

$ printf 'Job,Painting (min)\nDesk,45\n' > times.csv
$ printf 'Stage,Warm-up (h)\nPainting,5\n' > stages.csv
$ hfs --plugins-dir . solve times.csv stages.csv -H dispatch --evaluator numpy
"""

from hfs_core import hookimpl, plugins


@hookimpl(optionalhook=True)
def hfs_book_columns():
    from hfs_tables import BookColumn, BookColumns

    column = BookColumn("Stages", "Warm-up", "duration", synonyms=("Heating",))

    def read(book):
        stages = [{"calendar": {"closed": [[0, time or 0]]}} for time in book.numbers(column)]
        return plugins().constraints["calendars"].from_data({"stages": stages})

    return [BookColumns([column], read)]
