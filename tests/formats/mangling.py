"""Random damage to a file, which a reader must either accept or reject with an `InputError`."""

import numpy as np

from crewlab.model.errors import InputError

_PIECES = [b"", b"0", b"-1", b"7", b"1e99", b"1e999", b"2.5", b"x", b"nan", b"\n", b"\xff", b"99999999999999999999"]


def survivors(read, path, content, count):
    """What is read from those of `count` damaged copies that are accepted. Each rejection must name the file."""
    random, accepted, messages = np.random.default_rng(0), [], []
    for _ in range(count):
        begin = random.integers(len(content))
        end = begin + random.choice([0, 1, 1, 5, len(content)])
        path.write_bytes(content[:begin] + _PIECES[random.integers(len(_PIECES))] + content[end:])
        try:
            accepted.append(read(path))
        except InputError as error:
            messages.append(str(error))
    assert all(message.startswith(str(path)) for message in messages)
    assert accepted
    assert messages
    return accepted
