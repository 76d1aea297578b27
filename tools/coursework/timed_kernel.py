"""A Jupyter kernel that a cell cannot hang. It is no sandbox: the code has the user's rights."""

import os
import re
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from queue import Empty
from subprocess import DEVNULL

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

START_SECONDS = 120
#: Importing first keeps a cold disk from counting against a student's time.
WARM_UP = "__import__('oiolib.teaching.coursework')"


@dataclass(frozen=True)
class Limits:
    """What one cell may use."""

    seconds: float = 30
    megabytes: float = 2000


@dataclass(frozen=True)
class Failure:
    """Why a cell did not finish. Only `summary` is free of text that the cell chose."""

    summary: str
    error: str = ""
    message: str = ""

    @property
    def stopped(self) -> bool:
        return not self.error

    def __str__(self) -> str:
        if self.stopped:
            return self.summary
        return _one_line(f"raised {self.error}" + (f": {self.message}" if self.message else ""))


class TimedKernel:
    """Runs cells in a scratch folder, and carries on after one that has to be stopped.

    Such a cell is killed with its kernel, since it might ignore an interrupt. A new kernel then
    repeats the cells that finished. Nothing listens to the output, so none of it piles up here.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._history: list[str] = []
        self._manager: KernelManager | None = None

    def run(self, code: str, *, remember: bool = True) -> Failure | None:
        """Run a cell, and return why it failed, or None. A new kernel repeats it if `remember`."""
        while self._manager is None:
            self._start()
            for index, earlier in enumerate(self._history):
                self._execute(earlier, self._limits.seconds)
                if self._manager is None:
                    del self._history[index]
                    break
        failure = self._execute(code, self._limits.seconds)
        if remember and self._manager is not None:
            self._history.append(code)
        return failure

    def close(self) -> None:
        """Kill the kernel with its process group, and delete the scratch folder."""
        if self._manager is not None:
            manager, self._manager = self._manager, None
            self._client.shell_channel.stop()
            manager.shutdown_kernel(now=True)
            self._scratch.cleanup()

    def _start(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="grade", ignore_cleanup_errors=True)
        scratch = Path(self._scratch.name)
        (scratch / "work").mkdir()
        # With no folders to search, "python3" is this interpreter, whatever else is installed.
        manager = KernelManager(
            kernel_name="python3",
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(scratch / "kernel.json"),
            # Socket files open no port, but their paths must be short.
            transport="ipc" if os.name == "posix" and len(bytes(scratch)) < 80 else "tcp",
        )
        manager.start_kernel(
            extra_arguments=["--HistoryManager.enabled=False"],
            cwd=str(scratch / "work"),
            env=os.environ | {"IPYTHONDIR": str(scratch / "ipython"), "OPENBLAS_NUM_THREADS": "1"},
            stdout=DEVNULL,
            stderr=DEVNULL,
        )
        self._manager, self._client = manager, manager.blocking_client()
        self._process = psutil.Process(getattr(manager.provisioner, "pid"))  # noqa: B009
        if failure := self._execute(WARM_UP, START_SECONDS):
            self.close()
            raise OSError(f"a kernel with oiolib would not start: it {failure}")

    def _execute(self, code: str, seconds: float) -> Failure | None:
        self._client.execute(code, store_history=False, allow_stdin=False, stop_on_error=False)
        deadline = time.monotonic() + seconds
        while True:
            try:
                reply = self._client.get_shell_msg(timeout=0.05)["content"]
                break
            except Empty:
                if reason := self._reason_to_stop(deadline, seconds):
                    self.close()
                    return Failure(reason)
        if any(item.get("source") == "ask_exit" for item in reply.get("payload", [])):
            self.close()
            return Failure("killed its kernel")
        if reply["status"] == "ok":
            return None
        return Failure("raised an error", reply.get("ename") or "Error", reply.get("evalue", ""))

    def _reason_to_stop(self, deadline: float, seconds: float) -> str | None:
        if self._manager is None or not self._manager.is_alive():
            return "killed its kernel"
        try:
            if self._process.memory_info().rss > 1e6 * self._limits.megabytes:
                return f"was stopped for using over {self._limits.megabytes:g} MB"
        except psutil.NoSuchProcess:
            return "killed its kernel"
        return f"was stopped after {seconds:g} s" if time.monotonic() > deadline else None


def _one_line(text: str, width: int = 300) -> str:
    """Text from a kernel, made short and safe to print."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", text[: 10 * width])
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return text if len(text) <= width else text[: width - 1] + "…"
