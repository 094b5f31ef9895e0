"""The work that is measured. Each case gives its rows of the table, and itself at one and at ten times its size."""

import re
import sys
import time
from collections import namedtuple
from pathlib import Path

from qemu_pet import QemuPet
from timing import Cost, document, in_turn, one_core, run

# It is met if the other's time is at least `wanted` times ours. Without a target, `wanted` is None.
Row = namedtuple("Row", "work other ours_s other_s wanted")


def agree(what, first, second):
    if first != second:
        sys.exit(f"{what} differ, so their times cannot be compared.")


def digest(cost):
    return re.search(r"[Dd]igest\W+([0-9a-f]{16})", cost.output)[1]


def timeless(value):
    """A record without what the wall clock put in it."""
    if isinstance(value, dict):
        return {key: timeless(part) for key, part in value.items() if key not in ("wall_s", "started_at")}
    return [timeless(part) for part in value] if isinstance(value, list) else value


class Cases:
    NAMES = ("sensor", "injected", "sweep", "replay", "start", "lanes", "bluetooth", "acceptance")

    def __init__(self, ours, release, recordings, repeats):
        self.ours, self.release, self.recordings, self.repeats = ours, release, recordings, repeats

    def sensor(self):
        def arguments(size):
            return ["replay", self.recordings.trot(4 * size), *self.release.images()]

        ours, old = self.beside_release(arguments(1))
        return [Row("Both released images, four hours of trot", "the release", ours.wall_s, old.wall_s, 2.5)], arguments

    def injected(self):
        def arguments(size):
            return ["replay", self.recordings.counts(4 * size), "--inject", *self.release.images()]

        ours, qemu = in_turn(self.repeats, [self.ours.tool, *arguments(1)], self.on_qemu)
        windows = document(run([self.ours.tool, *arguments(1), "--json"]))["windows"]
        agree("Our windows and QEMU's", [(w["level"], w["steps"], w["activity_mg"]) for w in windows], qemu.output)
        agree("The builds' digests", digest(ours), digest(run([self.release.tool, *arguments(1)])))
        return [Row("Four hours of injected samples", "QEMU", ours.wall_s, qemu.wall_s, 6)], arguments

    def sweep(self):
        def arguments(size):
            return ["sweep", "soak", "--seeds", 500 * size, "--json"]

        ours, old = self.beside_release(arguments(1))
        longer = [self.ours.tool, *arguments(4)]
        spread = run(longer)
        with one_core():
            serial = run(longer)
        agree("The digests on one core and on all", digest(spread), digest(serial))
        return [
            Row("`sweep soak`, 500 seeds", "the release", ours.wall_s, old.wall_s, 1.5),
            Row("`sweep soak`, 2,000 seeds", "one core", spread.wall_s, serial.wall_s, 1.7),
        ], arguments

    def replay(self):
        def arguments(size):
            return ["replay", self.recordings.days(size)]

        script = [sys.executable, Path(__file__).with_name("numpy_replay.py"), self.recordings.days(1)]
        ours, numpy = in_turn(3 * self.repeats, [self.ours.tool, *arguments(1)], script)
        agree("The builds' digests", digest(ours), digest(run([self.release.tool, *arguments(1)])))
        return [
            Row("`replay` of a 50 Hz day", "NumPy", ours.wall_s, numpy.wall_s, 4),
            Row("The same, by CPU time", "NumPy", ours.cpu_s, numpy.cpu_s, 2),
        ], arguments

    def start(self):
        ours, old = in_turn(15 * self.repeats, [self.ours.tool, "--version"], [self.release.tool, "--version"])
        short, old_short = self.beside_release(["replay", self.release.root / "fixtures/recordings/walk.csv"], 5)
        return [
            Row("Start-up, to `--version`", "the release", ours.wall_s, old.wall_s, 2),
            Row("`replay` of a short walk", "the release", short.wall_s, old_short.wall_s, None),
        ], None

    def lanes(self):
        def arguments(size):
            return [
                *("run", "release", "--json", "--only", "counter-wraps,endurance-37h,epoch-wrap", *self.ours.images()),
                *("--set", f"counter-wraps.duration={5 * size}d", "--set", f"epoch-wrap.epochs={6600 * size}"),
                *("--set", f"endurance-37h.duration={222 * size}min"),
            ]

        command = [self.ours.tool, *arguments(1)]
        ours, serial = in_turn(self.repeats, command, [*command, "--jobs", 1])
        agree("The records of one job and of all", timeless(document(ours)), timeless(document(serial)))
        return [Row("A tenth of `release`'s long steps", "one job", ours.wall_s, serial.wall_s, None)], arguments

    def bluetooth(self):
        def arguments(size):
            return ["replay", self.recordings.trot(size), *self.ours.images("guardian-ble")]

        (ours,) = in_turn(self.repeats, [self.ours.tool, *arguments(1)])
        return [Row("A connected hour of Bluetooth firmware", "real time", ours.wall_s, 3600, None)], arguments

    def acceptance(self):
        commands = ([build.tool, "run", "acceptance", *build.images()] for build in (self.ours, self.release))
        ours, old = in_turn(self.repeats, *commands)
        return [Row("`acceptance`, each build's plan and images", "the release", ours.wall_s, old.wall_s, None)], None

    def beside_release(self, arguments, more=1):
        ours, old = in_turn(more * self.repeats, [self.ours.tool, *arguments], [self.release.tool, *arguments])
        agree("The builds' digests", digest(ours), digest(old))
        return ours, old

    def on_qemu(self):
        """QEMU gets the easier job: it runs the pet alone, offline, and its start-up is not counted."""
        lines = self.recordings.counts(4).read_text().splitlines()
        samples = [tuple(map(int, line.split(",")[:3])) for line in lines]
        vector = (self.release.root / "fixtures/vectors/thesis-gaits.txt").read_text()

        # On one core it is twice as fast as on two, where its threads wake each other for every byte.
        with one_core(), QemuPet(self.release.image("pet")) as pet:
            pet.configure([int(number) for number in re.search(r"^p (.*)", vector, re.MULTILINE)[1].split()])
            start = time.perf_counter()
            windows = pet.windows(samples)
            return Cost(time.perf_counter() - start, 0, 0, windows)
