"""Serves one file on loopback, behind a redirection and with an ETag. A file that starts with
"cut " is announced at its length and then broken off."""
import sys
import zlib
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path


class Handler(BaseHTTPRequestHandler):
    def reply(self, status, headers=(), body=b""):
        self.send_response(status)
        for header in {"Content-Length": len(body), **dict(headers)}.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body[4:-3] if body.startswith(b"cut ") else body)

    def do_GET(self):
        if self.path.startswith("/moved"):
            return self.reply(302, {"Location": "/list"})
        try:
            body = Path(sys.argv[1]).read_bytes()
        except FileNotFoundError:
            return self.reply(404)
        etag = f'"{zlib.crc32(body)}"'
        if self.headers["If-None-Match"] == etag:
            return self.reply(304)
        self.reply(200, {"ETag": etag}, body)


server = HTTPServer(("127.0.0.1", 0), Handler)
print(server.server_port)
server.serve_forever()
