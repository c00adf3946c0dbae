"""The web server's side of one FastCGI connection, for requests that come in slow steps."""

import socket
import struct

BEGIN, END, PARAMS, STDIN, STDOUT, STDERR = 1, 3, 4, 5, 6, 7


class Connection:
    def __init__(self, path):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(60)
        self.socket.connect(str(path))
        self.file = self.socket.makefile("rb")

    def close(self):
        self.file.close()
        self.socket.close()

    def send(self, kind, content=b""):
        self.socket.sendall(struct.pack("!BBHHxx", 1, kind, 1, len(content)) + content)

    def begin(self, target, method="GET"):
        """All of a request but its body."""
        self.send(BEGIN, struct.pack("!HB5x", 1, 1))
        for name, value in (b"REQUEST_METHOD", method), (b"REQUEST_URI", target):
            self.send(PARAMS, struct.pack("!BI", len(name), len(value) | 1 << 31) + name)
            self.send(PARAMS, value.encode())
        self.send(PARAMS)

    def start(self, target):
        """Asks, and reads no more than the response's first byte."""
        self.begin(target)
        self.send(STDIN)
        self.socket.recv(1, socket.MSG_PEEK)

    def finish(self):
        """The output, the log, and whether the request was properly ended."""
        streams = {STDOUT: bytearray(), STDERR: bytearray(), END: bytearray()}
        while not streams[END] and (head := self.file.read(8)):
            kind, size, padding = struct.unpack("!xBxxHBx", head)
            streams[kind] += self.file.read(size + padding)[:size]
        return bytes(streams[STDOUT]), streams[STDERR].decode(), bool(streams[END])

    def get(self, target):
        self.start(target)
        return self.finish()
