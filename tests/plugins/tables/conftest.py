import logging

import pytest

import hfs_core


@pytest.fixture
def notes(caplog):
    """The notices so far, as one text. Which test is the first to compile is chance."""
    caplog.set_level(logging.WARNING, "hfs")
    return lambda: "\n".join(each for each in caplog.messages if "compiling for" not in each)


@pytest.fixture
def read(tmp_path):
    """Reads a shop from text in which " / " ends a line, or from bytes."""

    def read_text(text, suffix=".csv", **options):
        path = tmp_path / f"shop{suffix}"
        path.write_bytes(text if isinstance(text, bytes) else text.replace(" / ", "\n").encode())
        return hfs_core.read(path, **options)

    return read_text


@pytest.fixture
def refusal(read):
    """The message with which such a text is refused."""

    def message(*arguments, **options):
        with pytest.raises(hfs_core.InputError) as error:
            read(*arguments, **options)
        return str(error.value)

    return message
