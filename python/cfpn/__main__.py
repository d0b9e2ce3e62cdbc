"""`python -m cfpn` runs the command."""

import os
import subprocess
import sys

from cfpn import find_cfpn_bin

if __name__ == "__main__":
    command = [str(find_cfpn_bin()), *sys.argv[1:]]
    # On Windows, `execv` would hand control back to the caller before the command ends.
    if sys.platform == "win32":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
