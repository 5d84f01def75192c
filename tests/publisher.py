"""A publisher's server on loopback."""

import hashlib
import time
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Answer:
    body: str | bytes = ""
    status: int = 200
    missing: int = 0
    """Bytes that are promised and not sent."""
    wait: str = "0"
    delay: float = 0


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        queue = self.server.answers.get(self.path.partition("?")[0], [Answer(status=404)])
        answer = queue.pop(0) if len(queue) > 1 else queue[0]
        body = answer.body.encode() if isinstance(answer.body, str) else answer.body
        tag = f'"{hashlib.sha256(body).hexdigest()}"'
        status = 304 if self.headers["If-None-Match"] == tag else answer.status
        self.server.asked.append((self.path, status))
        time.sleep(answer.delay)
        self.send_response(status)
        self.send_header("Retry-After", answer.wait)
        self.send_header("ETag", tag)
        if status != 304:
            self.send_header("Content-Length", len(body) + answer.missing)
        self.end_headers()
        self.wfile.write(b"" if status == 304 else body)

    def log_message(self, *details):
        pass


class Publisher(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.answers, self.asked, self.url = {}, [], f"http://127.0.0.1:{self.server_port}"

    def serve(self, path, *answers):
        """Gives the answers in turn, and the last for good. Returns the address."""
        self.answers[path] = [a if isinstance(a, Answer) else Answer(a) for a in answers]
        return self.url + path
