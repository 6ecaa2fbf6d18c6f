"""Starts the installed `glassfem serve`, and asks it for its page, a solve, a picture and a saved case."""

import json
import subprocess
import sys
import tomllib
import urllib.request

command = [sys.executable, "-P", "-m", "glassfem", "serve", "--no-browser", "--port", "0"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
    try:
        url = server.stdout.readline().split()[-1]
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def ask(route, body=None):
            with opener.open(url + route, body and json.dumps(body).encode(), timeout=300) as reply:
                return reply.read().decode()

        assert "main.js" in ask("") and "import" in ask("main.js")
        file = json.loads(ask("api/start"))["file"]
        assert json.loads(ask("api/solve", file["content"]))["verdict"] == "pass"
        shown = json.loads(ask("api/show", file).splitlines()[-1])["answer"]["result"]
        assert any(shown["contours"]["paths"][1:]) and any(shown["section"]["paths"])
        file["content"]["blind"] = {"reflectance": 0.5}
        assert tomllib.loads(json.loads(ask("api/save", file))) == file["content"]
    finally:
        server.terminate()
print("The page is served.")
