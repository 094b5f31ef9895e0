#!/usr/bin/python3
"""Prints the tables of docs/performance.md, and exits with 1 if a target is missed.

It builds this tree and the release. It needs the Debian packages time, make, gcc-arm-none-eabi, libunicorn2,
qemu-system-arm, python3-numpy and python3-scipy, and 3 GB of room. Run it on two or more idle cores.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import builds
from cases import Cases
from recordings import Recordings
from timing import in_turn, run

GROWTH = 10
MOST_MB = 200


def line(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def verdict(met):
    return "met" if met else "**missed**"


def compare(cases, names):
    """Gives whether all targets are met, and the cases that have a size."""
    line("Work", "Against", "Ours, s", "Theirs, s", "Times as fast", "Wanted")
    print("|---|---|--:|--:|--:|---|")
    all_met, sized = True, {}
    for name in names:
        rows, arguments = getattr(cases, name)()
        for row in rows:
            ratio = row.other_s / row.ours_s
            met = row.wanted is None or ratio >= row.wanted
            wanted = "" if row.wanted is None else f"{row.wanted}: {verdict(met)}"
            times = f"{ratio:.2f}" if ratio < 100 else f"{ratio:,.0f}"
            line(row.work, row.other, f"{row.ours_s:.3f}", f"{row.other_s:.3f}", times, wanted)
            all_met &= met
        if arguments:
            sized[rows[0].work] = arguments
    return all_met, sized


def grow(tool, sized):
    print()
    line("Ten times this work", "Time, s", "Times as long", "Memory, MB", "Times as much", "Limits")
    print("|---|--:|--:|--:|--:|---|")
    all_met = True
    for work, arguments in sized.items():
        larger = [tool, *arguments(GROWTH)]
        (one,), ten = in_turn(3, [tool, *arguments(1)]), run(larger)
        time, memory = ten.wall_s / one.wall_s, ten.peak_mb / one.peak_mb
        met = max(time, memory) <= GROWTH and ten.peak_mb < MOST_MB
        line(work, f"{ten.wall_s:.1f}", f"{time:.1f}", f"{ten.peak_mb:.0f}", f"{memory:.2f}", verdict(met))
        all_met &= met
    return all_met


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"only these, of: {', '.join(Cases.NAMES)}")
    parser.add_argument("--repeats", type=int, default=3, help="how many runs each median is of; short work has more")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the release and the recordings here, for reuse")
    parser.add_argument("--no-growth", action="store_true", help="leave out the runs at ten times the size")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(Cases.NAMES):
        parser.error(f"there is no case {', '.join(sorted(unknown))}")

    with tempfile.TemporaryDirectory() as temporary:
        folder = (options.keep or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        print("Building this tree and the release.", file=sys.stderr)
        ours, release = builds.Build(builds.ROOT), builds.release(folder)
        cases = Cases(ours, release, Recordings(release.tool, folder), options.repeats)
        met, sized = compare(cases, options.cases or Cases.NAMES)
        if sized and not options.no_growth:
            met &= grow(ours.tool, sized)
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
