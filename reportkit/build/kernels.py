"""Warm Jupyter kernels, on this interpreter and reachable from this machine only."""

from __future__ import annotations

import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from reportkit.resources import PACKAGE

# Each kernel holds about 200 MB, and few reports have work for more.
MOST_KERNELS = 4
# Unix socket paths are limited to about 100 bytes.
_LONGEST_SOCKET = 90


def kernel_environment() -> dict[str, str]:
    """The environment in which a kernel imports this very reportkit."""
    environment = dict(os.environ)
    if not PACKAGE.parent.name.endswith("-packages"):
        paths = [str(PACKAGE.parent), environment.get("PYTHONPATH", "")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return environment


class Kernel:
    """Starting one returns at once; it imports its libraries while the build does the same."""

    def __init__(self, home: Path) -> None:
        from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
        from jupyter_client.manager import KernelManager

        start = "from reportkit.build.kernel_side import main; main()"
        options = ["-f", "{connection_file}", "--HistoryManager.enabled=False"]
        spec = KernelSpec(argv=[sys.executable, "-P", "-c", start, *options], language="python")

        class OnlyThisPython(KernelSpecManager):
            def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
                return spec

        home.mkdir()
        socket = str(home / "k")
        # Sockets in a private folder cannot clash, nor be reached by other users.
        sockets = os.name == "posix" and len(os.fsencode(socket)) < _LONGEST_SOCKET
        self.manager = KernelManager(
            kernel_spec_manager=OnlyThisPython(),
            client_class="jupyter_client.asynchronous.AsyncKernelClient",
            connection_file=str(home / "connection.json"),
            transport="ipc" if sockets else "tcp",
            ip=socket if sockets else "127.0.0.1",
        )
        self.home, self.log = home, home / "log.txt"
        self.client: Any = None
        environment = kernel_environment() | {
            # A user's start-up scripts stay out, and the same inputs give the same last digit.
            "IPYTHONDIR": str(home),
            "PYTHONHASHSEED": "0",
            **dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1"),
        }
        with self.log.open("wb") as log:
            self.manager.start_kernel(
                env=environment, cwd=str(home), stdout=log, stderr=subprocess.STDOUT
            )

    def kill(self) -> None:
        process = getattr(self.manager.provisioner, "process", None)
        if process:
            process.kill()
            process.wait()

    def stop(self) -> None:
        """Only when no thread is using it. A socket left open can block garbage collection."""
        self.kill()
        for each in filter(None, (self.client, self.manager)):
            each.context.destroy(linger=0)
        self.manager.cleanup_connection_file()


class KernelPool:
    """Kernels shared by the built-in chapters of every report in one command."""

    def __init__(self) -> None:
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
        self.size = max(1, min(cores or 1, MOST_KERNELS))
        self._idle: list[Kernel] = []
        self._all: list[Kernel] = []
        self._home: Path | None = None
        self._numbers = itertools.count()

    def __enter__(self) -> KernelPool:
        return self

    def __exit__(self, *_: object) -> None:
        for kernel in self._all:
            if kernel in self._idle:
                kernel.stop()
            else:
                kernel.kill()
        if self._home:
            shutil.rmtree(self._home, ignore_errors=True)

    def new_folder(self) -> Path:
        """A path that no other kernel, chapter or build has."""
        self._home = self._home or Path(tempfile.mkdtemp(prefix="reportkit-")).resolve()
        return self._home / str(next(self._numbers))

    def warm(self, count: int) -> None:
        while len(self._all) < min(count, self.size):
            self._all.append(Kernel(self.new_folder()))
            self._idle.append(self._all[-1])

    def take(self) -> Kernel:
        if not self._idle:
            self.warm(len(self._all) + 1)
        return self._idle.pop(0)

    def give_back(self, kernel: Kernel, *, reusable: bool) -> None:
        if reusable:
            self._idle.append(kernel)
        else:
            self._all.remove(kernel)
            kernel.stop()
