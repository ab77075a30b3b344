"""A build that meets a fault at its nth change to the warehouse: python faulty_build.py kill|full N FILE

It prints each change as it comes to it, so a run with N = 0 lists them all.
"""

import errno
import os
import signal
import sys

from heliobase import HeliobaseError
from support.builds import build_without_prefect

fault, nth, path = sys.argv[1], int(sys.argv[2]), sys.argv[3]
changes = 0


def before_each_change(event, arguments):
    global changes
    if event not in ("os.rename", "os.mkdir", "os.link", "os.remove", "shutil.rmtree") or "warehouse" not in str(
        arguments
    ):
        return
    changes += 1
    print(event, arguments[event == "os.rename"], flush=True)
    if fault == "kill" and changes == nth:
        os.kill(os.getpid(), signal.SIGKILL)
    if fault == "full" and 0 < nth <= changes and event in ("os.rename", "os.mkdir", "os.link"):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


sys.addaudithook(before_each_change)
try:
    build_without_prefect([path])
except HeliobaseError as error:
    sys.exit(str(error))
