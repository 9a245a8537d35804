"""One round of editing in editorfw and in other libraries, side by side."""

from functools import partial

from peers import PEERS
from timing import median_ms, peak_mb, print_row, seconds_of, temporary_site
from workload import CELLS, Editing, as_xml, persons

if __name__ == "__main__":
    print_row("Fields", "editorfw", *PEERS, "Lead")
    for rows in (10, 100, 1000):
        with temporary_site() as site:
            editing = Editing(site, CELLS, as_xml(persons(rows)))
            figures = [(median_ms(editing, 15), peak_mb(editing))]
        for edit in (peer.round_for(persons(rows)) for peer in PEERS.values()):
            figures.append((median_ms(partial(seconds_of, edit), 3 if rows > 100 else 9), peak_mb(edit)))
        lead = min(ms for ms, _ in figures[1:]) / figures[0][0]
        print_row(f"{rows * 5:,}", *(f"{ms:,.1f} ms, {mb:.1f} MB" for ms, mb in figures), f"{lead:.1f} times")
