"""Times whole processes."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections import namedtuple
from contextlib import contextmanager

Cost = namedtuple("Cost", "wall_s cpu_s peak_mb output")


def run(command):
    """Runs a command that must succeed."""
    # These two pin OpenBLAS to an old kernel on some machines, which would handicap NumPy.
    environment = {k: v for k, v in os.environ.items() if k not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")}
    with tempfile.TemporaryFile() as output, tempfile.NamedTemporaryFile() as peak:
        # A child's own peak would include this script's memory, from before its exec.
        measured = ["/usr/bin/time", "--format=%M", f"--output={peak.name}", *map(str, command)]
        start = time.perf_counter()
        process = subprocess.Popen(measured, stdout=output, stderr=subprocess.STDOUT, env=environment)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        output.seek(0)
        text = output.read().decode()
        if process.returncode != 0:
            sys.exit(f"{text[-2000:]}\nThis failed: {' '.join(measured[3:])}")
        return Cost(wall_s, usage.ru_utime + usage.ru_stime, int(peak.read()) * 1024 / 1e6, text)


def in_turn(repeats, *works):
    """Does each work in turn, so that a busy spell slows them alike. A work is a command, or a function for a cost."""
    rounds = [[work() if callable(work) else run(work) for work in works] for _ in range(repeats)]
    return [typical(costs) for costs in zip(*rounds)]


@contextmanager
def one_core():
    """Confines this script and what it starts."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def typical(costs):
    walls, cpus, peaks, outputs = zip(*costs)
    return Cost(statistics.median(walls), statistics.median(cpus), max(peaks), outputs[0])


def document(cost):
    """The JSON that a command printed, after any messages."""
    return json.JSONDecoder().raw_decode(cost.output, cost.output.index("{"))[0]
