def marc21(title, coding=b"a"):
    """A binary record with a number and a title."""
    fields = {b"001": b" 42 \x1e", b"245": b"1 \x1fa" + title + b"\x1e"}
    directory, start = b"", 0
    for tag, content in fields.items():
        directory, start = directory + b"%s%04d%05d" % (tag, len(content), start), start + len(content)
    base = 24 + len(directory) + 1
    leader = b"%05dnam %s22%05d   4500" % (base + start + 1, coding, base)
    return leader + directory + b"\x1e" + b"".join(fields.values()) + b"\x1d"
