"""A stand-in for a Castor server on loopback, with simulated data and a clock that never waits."""

import io
import json
import threading
import zipfile
from collections import defaultdict
from dataclasses import dataclass, field
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

CLIENT_ID = "5A1D0C11-E47B-4000-8000-00000000C11D"
CLIENT_SECRET = "s3cr3t/with+odd&signs"
STUDY_ID = "0A1B2C3D-0000-4000-8000-000000000001"
STUDY = f"/api/study/{STUDY_ID}"
START = 1_707_134_400  # 2024-02-05 12:00:00 UTC

TOKEN = "POST /oauth/token"
QUEUE = f"POST {STUDY}/export"
LIST = f"GET {STUDY}/export"
DOWNLOAD = f"GET {STUDY}/export/JOB-1/download"
DATA = f"GET {STUDY}/export/data"

TABLES = {
    "data": (
        "Study ID;Record ID;Form Type;Form Instance ID;Form Instance Name;Field ID;Value;Date;User ID\n"
        "S;110001;;;;;;;\n"
        'S;110001;Study;;;F1;"5 µg; then\nmore";2024-02-01 10:00:00;U1\n'
        "S;110002;Study;;;F1;23.55;2024-02-01 11:00:00;U1\n"
    ).encode("utf-8-sig"),
    "structure": (
        b"Study ID;Form Type;Form Collection ID;Form Collection Name;Form Collection Order;Form ID;Form Name;"
        b"Form Order;Field ID;Field Variable Name;Field Label;Field Type;Field Order;Field Required;"
        b"Calculation Template;Field Option Group\r\n"
        b"S;Study;V1;Baseline;1;P1;Dose;1;F1;dose;Dose;string;1;0;;\r\n"
    ),
    "optiongroups": b"Study ID;Option Group Id;Option Group Name;Option Id;Option Name;Option Value\n",
}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data)
    return content.getvalue()


EXPORT = zipped({"Demo_export_20240205.csv": "Participant Id;weight\n110001;71.5\n"})


class Time:
    def __init__(self):
        self.moment = START
        self.waits = []

    def now(self):
        return self.moment

    def sleep(self, seconds):
        self.waits.append(seconds)
        self.moment += seconds


@dataclass
class Reply:
    body: object = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    # How the end of the body is marked: "length", "chunks", or "none" (the connection just closes).
    framing: str = "length"
    cut_at: int | None = None


def redirect(location, status=302):
    return Reply(status=status, headers={"Location": location})


@dataclass
class Request:
    route: str
    query: dict
    headers: dict
    body: bytes


class StandIn:
    """Behaves as Castor is documented to, except where a test has scripted other replies."""

    def __init__(self, time):
        self.time = time
        self.clock_ahead = 0
        self.requests = []
        self.tokens = {}
        self.token_seconds = 18_000
        self.states_expiry = True
        self.statuses = ["ready"]
        self.older_jobs = 0
        self.closing = threading.Event()
        self._scripts = defaultdict(list)
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.002,), daemon=True).start()

    def close(self):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()

    def script(self, route, *replies):
        """The next replies on a route. Each is a Reply, or a function of the request; None hangs up."""
        self._scripts[route].extend(replies)

    def calls(self, route):
        return [request for request in self.requests if request.route == route]

    def answer(self, request):
        self.requests.append(request)
        if self._scripts[request.route]:
            reply = self._scripts[request.route].pop(0)
            return reply(request) if callable(reply) else reply
        if request.route == TOKEN:
            return self._token(request)
        token = request.headers.get("authorization", "").removeprefix("Bearer ")
        if self.tokens.get(token, 0) <= self.time.now():
            return Reply({"title": "Unauthorized", "status": 401}, 401)
        if request.route == QUEUE:
            return Reply({"queued_exports": ["JOB-1"]}, 201)
        if request.route == LIST:
            return self._jobs(int(request.query.get("page", 1)), int(request.query.get("page_size", 25)))
        files = {DOWNLOAD: EXPORT} | {f"GET {STUDY}/export/{name}": data for name, data in TABLES.items()}
        return Reply(files[request.route]) if request.route in files else Reply({"title": "Not Found"}, 404)

    def _token(self, request):
        wanted = {"grant_type": "client_credentials", "client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}
        if dict(parse_qsl(request.body.decode())) != wanted:
            return Reply({"title": "invalid_client", "detail": "The client credentials are invalid"}, 400)
        token = f"t0ken-{len(self.tokens)}-abcdef"
        self.tokens[token] = self.time.now() + self.token_seconds
        return Reply(
            {"access_token": token} | ({"expires_in": self.token_seconds} if self.states_expiry else {})
        )

    def _jobs(self, page, size):
        if size > 100:
            return Reply({"title": "Bad Request", "detail": "page_size is at most 100"}, 400)
        if page == 1:
            self._status = self.statuses.pop(0) if len(self.statuses) > 1 else self.statuses[0]
        jobs = [{"id": f"OLD-{index}", "status": "ready"} for index in range(self.older_jobs)]
        jobs += [{"id": "JOB-1", "status": self._status}] if self._status else []
        pages = -(-len(jobs) // size)
        links = {"next": {"href": f"{self.url}{STUDY}/export?page={page + 1}"}} if page < pages else {}
        embedded = {"items": jobs[(page - 1) * size : page * size]}
        return Reply({"_links": links, "_embedded": embedded, "page_count": pages, "total_items": len(jobs)})


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        stand_in, url = self.server.stand_in, urlsplit(self.path)
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name.lower(): value for name, value in self.headers.items()}
        reply = stand_in.answer(
            Request(f"{self.command} {url.path}", dict(parse_qsl(url.query)), headers, sent)
        )
        self.close_connection = True
        if reply is not None:
            self._send(reply, stand_in.time.now() + stand_in.clock_ahead)

    def do_POST(self):
        self.do_GET()

    def _send(self, reply, now):
        body, headers = reply.body, {"Date": formatdate(now, usegmt=True), "Connection": "close"}
        if not isinstance(body, bytes):
            body, headers["Content-Type"] = json.dumps(body).encode(), "application/hal+json"
        sent = body[: reply.cut_at]
        if reply.framing == "length":
            headers["Content-Length"] = len(body)
        elif reply.framing == "chunks":
            headers["Transfer-Encoding"] = "chunked"
            sent = b"%x\r\n%b\r\n" % (len(sent), sent) + (b"0\r\n\r\n" if reply.cut_at is None else b"")
        lines = [f"HTTP/1.1 {reply.status} Status"] + [
            f"{k}: {v}" for k, v in (headers | reply.headers).items()
        ]
        self.wfile.write("\r\n".join([*lines, "", ""]).encode() + sent)
