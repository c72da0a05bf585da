"""A small client of the Language Server Protocol, for the tests and the benchmark of `weft serve`."""
from __future__ import annotations

import json
import queue
import subprocess
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = Any
PATIENCE = 120


def frame(body: bytes) -> bytes:
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def position(path: Path, line: int, character: int) -> Json:
    return {"textDocument": {"uri": path.as_uri()}, "position": {"line": line, "character": character}}


class Client:
    def __init__(self, command: list[str], folder: Path | None = None) -> None:
        self.process = subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.incoming: queue.Queue[Json] = queue.Queue()
        self.unclaimed: list[Json] = []
        self.count = 0
        self.reader = threading.Thread(target=self.read)
        self.reader.start()

    def read(self) -> None:
        stream = self.process.stdout
        assert stream
        try:
            while header := stream.readline():
                assert stream.readline() == b"\r\n"
                self.incoming.put(json.loads(stream.read(int(header.removeprefix(b"Content-Length: ")))))
        finally:
            self.incoming.put(None)

    def write(self, data: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send(self, **message: Json) -> None:
        self.write(frame(json.dumps({"jsonrpc": "2.0", **message}).encode()))

    def notify(self, method: str, params: Json = None) -> None:
        self.send(method=method, params=params)

    def post(self, method: str, params: Json = None) -> int:
        """Sends a request, and gives its id."""
        self.count += 1
        self.send(id=self.count, method=method, params=params)
        return self.count

    def take(self, is_wanted: Callable[[Json], bool]) -> Json:
        """Waits for the first such message that has not been taken. It agrees to the server's requests."""
        while not (found := [it for it in self.unclaimed if is_wanted(it)]):
            if (message := self.incoming.get(timeout=PATIENCE)) is None:
                raise EOFError("the server has ended")
            if "method" in message and "id" in message:
                self.send(id=message["id"], result=None)
            self.unclaimed.append(message)
        self.unclaimed.remove(found[0])
        return found[0]

    def response(self, number: int | None) -> Json:
        return self.take(lambda it: "method" not in it and it["id"] == number)

    def notification(self, method: str) -> Json:
        return self.take(lambda it: it.get("method") == method)["params"]

    def ask(self, method: str, params: Json = None) -> Json:
        response = self.response(self.post(method, params))
        if "error" in response:
            raise RuntimeError(response["error"])
        return response["result"]

    def start(self, options: Json = None) -> None:
        self.ask("initialize", {"capabilities": {"window": {"workDoneProgress": True}}, "initializationOptions": options})
        self.notify("initialized", {})

    def outcome_of_load(self) -> str:
        end = self.take(lambda it: it.get("method") == "$/progress" and it["params"]["value"]["kind"] == "end")
        return str(end["params"]["value"]["message"])

    def close(self) -> int:
        """Ends the server's input, and gives its exit status."""
        assert self.process.stdin and self.process.stdout
        self.process.stdin.close()
        status = self.process.wait(PATIENCE)
        self.reader.join()
        self.process.stdout.close()
        return status
