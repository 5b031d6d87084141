"""Child processes that a test starts, waits for and ends."""

import os
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import suppress

import psutil

from tests.support.launcher import Fork

PATIENCE = 60
PORTS_PER_PROCESS = 200
_ports_given = 0


def free_port():
    """Below the range of outgoing connections, and apart from that of other test processes."""
    global _ports_given
    while True:
        _ports_given += 1
        port = 12_000 + os.getpid() % 97 * PORTS_PER_PROCESS + _ports_given % PORTS_PER_PROCESS
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port


def eventually(check, what, patience=PATIENCE, pause=0.1):
    """The limit only ends a test that has hung. It measures nothing."""
    deadline = time.monotonic() + patience
    while not (result := check()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(pause)
    return result


class Process:
    def __init__(self, command, forked=False, **options):
        self.log = tempfile.NamedTemporaryFile("a+b")  # noqa: SIM115
        command = [str(part) for part in command]
        if forked:
            self.child = Fork(command, streams=[os.devnull, *[self.log.name] * 2], **options)
            return
        self.child = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=self.log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
            **options,
        )

    def output(self):
        self.log.seek(0)
        return self.log.read().decode(errors="replace")

    def wait_for(self, text):
        def printed():
            assert self.child.poll() is None, f"It has exited:\n{self.output()}"
            return text in self.output()

        # The demo plays out weeks of history before it serves, which is slow on a busy machine.
        eventually(printed, repr(text), patience=4 * PATIENCE)
        return self

    def signal(self, number):
        """Sent to it and to all that it has started. PostgreSQL's children leave its group."""
        if self.child.poll() is None:
            with suppress(psutil.NoSuchProcess):
                own = psutil.Process(self.child.pid)
                for member in [own, *own.children(recursive=True)]:
                    with suppress(psutil.NoSuchProcess):
                        member.send_signal(number)

    def kill(self):
        self.signal(signal.SIGKILL)
        self.child.wait()
