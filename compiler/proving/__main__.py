"""Where a child starts when its parent has threads, and so cannot fork."""

import socket
import sys

from chcc.proving.processes import serve

if __name__ == "__main__":
    channel = socket.socket(fileno=int(sys.argv[1]))
    channel.set_inheritable(False)
    serve(channel)
