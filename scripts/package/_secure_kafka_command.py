"""Runs `secure-kafka` from the npm package in the wheel. The launcher that jsii offers would first unpack all of CDK."""

import importlib.util
import os
import pathlib
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile


def main():
    node = shutil.which(os.environ.get("JSII_NODE", "node"))
    if node is None:
        return "secure-kafka needs Node 20 or later on the PATH."

    # Found and not imported, since an import loads CDK.
    library = pathlib.Path(importlib.util.find_spec("secure_kafka_constructs").origin).parent
    with tempfile.TemporaryDirectory(prefix="secure-kafka-") as folder:
        with tarfile.open(next(library.glob("_jsii/*.tgz"))) as archive:
            archive.extractall(folder, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))
        command = subprocess.Popen([node, os.path.join(folder, "package/dist/cli/main.js"), *sys.argv[1:]])
        # A rehearsal has servers to stop before its files may go.
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if os.name == "posix":
                signal.signal(getattr(signal, name), lambda number, _: command.send_signal(number))
        status = command.wait()
    return status if status >= 0 else 128 - status
