"""What the children of these tests do. They import this module, so it imports little."""

import os
import time
from pathlib import Path

from formulations.numerics.processes import confined


def obey(request):
    return confined(lambda: _obey(*request.decode().split(" ", 1)), 50 * 2**20, 64 * 2**20)


def _obey(order, detail):
    if order == "hang":
        Path(detail + ".draft").write_text(str(os.getpid()))
        Path(detail + ".draft").rename(detail)
        time.sleep(60)
    elif order == "chatter":
        print("x" * 10**6)
    elif order == "raise":
        raise RuntimeError(detail)
    elif order == "exit":
        os._exit(int(detail))
    elif order == "allocate":
        bytearray(int(detail) * 2**20)
    return detail.encode()
