"""Writes the recordings that are replayed. Each is made by the release, and kept in the folder."""

import os

from timing import run

HALF_HOUR = "stop:420,walk:600,trot:420,run:180,walk:180"
FIELD_PROTOCOL = "stop:300,walk:300,trot:120,run:60,trot:180,walk:300"
RATE_HZ = 50


class Recordings:
    def __init__(self, tool, folder):
        self.tool, self.folder = tool, folder

    def trot(self, hours):
        return self.made(f"trot-{hours}h.csv", lambda path: self.simulate(path, f"trot:{3600 * hours}"))

    def counts(self, hours):
        """The sensor's counts at 12.5 Hz, in all gaits, for injection."""

        def write(path):
            motion = self.folder / "motion.csv"
            self.simulate(motion, ",".join([HALF_HOUR] * 2 * hours))
            run([self.tool, "convert", motion, path])
            motion.unlink()

        return self.made(f"counts-{hours}h.txt", write)

    def days(self, days):
        """The thesis's field protocol at 50 Hz, repeated, with four decimals as a logger writes them."""

        def write(path):
            self.simulate(path, FIELD_PROTOCOL, "--rate", RATE_HZ)
            rows = [tuple(map(float, line.split(",")[1:4])) for line in path.read_text().splitlines()[1:]]
            tails = [b".%02d,%.4f,%.4f,%.4f\n" % (i % RATE_HZ * 100 // RATE_HZ, *row) for i, row in enumerate(rows)]
            cycle = [[b"", *tails[i : i + RATE_HZ]] for i in range(0, len(tails) - RATE_HZ + 1, RATE_HZ)]
            with open(path, "wb") as out:
                out.write(b"t_s,x_g,y_g,z_g\n")
                out.writelines((b"%d" % second).join(cycle[second % len(cycle)]) for second in range(86_400 * days))

        return self.made(f"days-{days}.csv", write)

    def simulate(self, path, script, *options):
        run([self.tool, "simulate", "--script", script, "--out", path, *options])

    def made(self, name, write):
        path = self.folder / name
        if not path.exists():
            unfinished = path.with_name(f"new-{name}")
            write(unfinished)
            unfinished.rename(path)

            # Otherwise the kernel would be writing it out during the measurement.
            os.sync()
        return path
