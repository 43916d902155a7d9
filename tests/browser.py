"""Chromium, offline, driven through the DevTools protocol on a pipe."""

import json
import os
import subprocess
from contextlib import contextmanager

KEYS = {"Enter": 13, "Escape": 27, "Tab": 9, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
OPTIONS = [
    "--headless", "--remote-debugging-pipe", "--host-resolver-rules=MAP * ~NOTFOUND", "--disable-gpu", "--no-first-run",
    "--disable-background-networking", "--disable-component-update",
]  # fmt: skip


class Browser:
    def __init__(self, process):
        self._process, self._received, self._session = process, b"", {}
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        self.call("Page.enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def call(self, method, until=None, **params):
        self._process.stdin.write(
            json.dumps({"id": 1, "method": method, "params": params, **self._session}).encode() + b"\0"
        )
        self._process.stdin.flush()
        reply = None
        while reply is None or until:
            while b"\0" not in self._received:
                chunk = self._process.stdout.read1()
                assert chunk, "Chromium has ended"
                self._received += chunk
            text, self._received = self._received.split(b"\0", 1)
            message = json.loads(text)
            assert message.get("method") != "Page.javascriptDialogOpening", "text from a file has run as a script"
            reply = message if "id" in message else reply
            until = None if message.get("method") == until else until
        assert "result" in reply, reply
        return reply["result"]

    def open(self, path, width=1200, height=800, scheme="light"):
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.call("Emulation.setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": scheme}])
        self.call("Page.navigate", until="Page.loadEventFired", url=path.as_uri())
        self.value("ready")

    def value(self, script):
        reply = self.call("Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def each(self, selector, script="each.textContent"):
        return self.value(f"[...document.querySelectorAll({json.dumps(selector)})].map(each => {script})")

    def press(self, *keys):
        for key in keys:
            text = "\r" * (key == "Enter")
            self.call("Input.dispatchKeyEvent", type="keyDown", key=key, text=text, windowsVirtualKeyCode=KEYS[key])
            self.call("Input.dispatchKeyEvent", type="keyUp", key=key, windowsVirtualKeyCode=KEYS[key])

    def search(self, words):
        self.each("input", "(each.focus(), each.select())")
        self.call("Input.insertText", text=words)
        return self.each("#tree .name")


@contextmanager
def started(chromium, profile):
    options = [*OPTIONS, f"--user-data-dir={profile}"]
    options += ["--no-sandbox"] * (os.geteuid() == 0)  # Chromium does not start as root otherwise
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", chromium, *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()
