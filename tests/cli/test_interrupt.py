import subprocess
import sys

import pytest

# Sends Ctrl-C at the moment when the module is about to be imported.
PROGRAM = """
import os, runpy, signal, sys

signal.signal(signal.SIGINT, signal.default_int_handler)

def interrupt(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        os.kill(os.getpid(), signal.SIGINT)

sys.addaudithook(interrupt)
runpy.run_module("lemniscatic", run_name="__main__")
"""


@pytest.mark.parametrize("module", ["numpy", "typer", "lemniscatic.benchmark.problems"])
def test_ctrl_c_during_start_up_is_quiet(module):
    command = [sys.executable, "-c", PROGRAM.format(module=module), "benchmark", "list"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr.strip()) == (130, "")
