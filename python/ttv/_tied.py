"""A script for Linux that becomes a command, which gets SIGTERM if its parent dies: `_tied.py PARENT COMMAND...`.

The parent cannot ask for this between fork and exec, because running Python there can deadlock a process with threads.
"""

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1

if __name__ == "__main__":
    parent, *command = sys.argv[1:]
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGTERM))
    # A parent that has died already sends no signal.
    if os.getppid() == int(parent):
        os.execv(command[0], command)
    sys.exit(128 + signal.SIGTERM)
