"""The pet image on QEMU's micro:bit, driven through its test port (docs/protocol.md)."""

import select
import socket
import struct
import subprocess
import zlib

IDENTIFY, CONFIGURE, INJECT, READ_WINDOWS, REPLY = 0x01, 0x10, 0x12, 0x13, 0x80
SAMPLES_PER_INJECT = 40
SAMPLES_PER_READ = 20 * 25
OFFLINE, INJECTED = 1, 1


def encode(body):
    """COBS, for a body with no run of 254 bytes that are not zero."""
    return b"\0" + b"".join(bytes([len(run) + 1]) + run for run in body.split(b"\0")) + b"\0"


def decode(frame):
    runs = []
    while frame:
        runs.append(frame[1 : frame[0]])
        frame = frame[frame[0] :]
    return b"\0".join(runs)


class QemuPet:
    def __init__(self, image):
        self.monitor, theirs = socket.socketpair()
        command = ["qemu-system-arm", "-M", "microbit", "-nodefaults", "-display", "none", "-serial", "stdio"]
        command += ["-chardev", f"socket,id=monitor,fd={theirs.fileno()}", "-mon", "monitor", "-kernel", image]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, pass_fds=[theirs.fileno()]
        )
        theirs.close()
        self.unread = b""
        self.sequence = 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def call(self, command, payload=b""):
        self.sequence = (self.sequence + 1) % 256
        body = bytes([command, self.sequence]) + payload
        for _ in range(30):
            self.process.stdin.write(encode(body + struct.pack("<I", zlib.crc32(body))))
            while (frame := self.next_frame()) is not None:
                if frame[:3] == bytes([command | REPLY, self.sequence, 0]):
                    return frame[3:-4]
            # QEMU notices that the UART has started only when something wakes its I/O loop.
            self.monitor.send(b"\n")
        raise TimeoutError(f"QEMU's pet did not answer command {command:02X}.")

    def next_frame(self):
        while b"\0" not in self.unread:
            if not select.select([self.process.stdout], [], [], 1)[0]:
                return None
            received = self.process.stdout.read(4096)
            if not received:
                raise EOFError("QEMU has ended.")
            self.unread += received
        frame, self.unread = self.unread.split(b"\0", 1)
        return decode(frame)

    def configure(self, parameters):
        """The parameters are those of a golden vector's `p` line."""
        algorithm, *rest = parameters
        self.call(IDENTIFY)
        self.call(CONFIGURE, struct.pack("<4B2I8H2B", algorithm, OFFLINE, INJECTED, 0, 0, *rest))

    def windows(self, samples):
        """Injects the samples, and gives each window's level, steps and activity."""
        windows = []
        for start in range(0, len(samples), SAMPLES_PER_READ):
            end = min(start + SAMPLES_PER_READ, len(samples))
            for first in range(start, end, SAMPLES_PER_INJECT):
                batch = samples[first : min(first + SAMPLES_PER_INJECT, end)]
                self.call(INJECT, struct.pack("<I", first) + b"".join(struct.pack("<3h", *xyz) for xyz in batch))
            reply = self.call(READ_WINDOWS, struct.pack("<I", len(windows)))
            windows += [window[:3] for window in struct.iter_unpack("<2BH2I", reply[4:])]
        return windows
