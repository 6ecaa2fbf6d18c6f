"""The server: its contract, its guards, its limits and its files."""

import json
import signal
import subprocess
import tomllib
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest
from helpers import CASES, PLAIN, command

import glassfem
from glassfem.case import Case
from glassfem.case.schema.keys import keys_of, spellings_of
from glassfem.web.case_files import as_toml
from glassfem.web.form import form_data

LONG_YEAR = tomllib.loads((CASES / "office-year.toml").read_text("utf-8")) | {
    "analysis": {"exhaustive": True}
}


@pytest.fixture
def client(server):
    with httpx.Client(base_url=server.url, timeout=300, trust_env=False) as opened:
        yield opened


def plain(**tables):
    return tomllib.loads(PLAIN) | tables


def errors(reply):
    assert reply.status_code == 422
    return {each["key"]: f"{each['message']} {each['remedy']}" for each in reply.json()["errors"]}


def test_solve_gives_the_result_of_the_library(client):
    served, own = client.post("/api/solve", json=plain()).json(), glassfem.solve(glassfem.parse_case(plain()))
    assert served.keys() == own.to_dict().keys() and served["verdict"] == own.verdict
    assert served["panes"][0]["edge_stress_mpa"] == pytest.approx(own.panes[0].edge_stress / 1e6, rel=1e-9)


def test_wrong_input_gets_each_key_with_its_remedy(client):
    wrong = plain(pane={"width_mm": 26_000, "height_mm": 900}, glass=[{"thickness_mm": -1, "name": "clear"}])
    found = errors(client.post("/api/solve", json=wrong))
    assert found.keys() == {"pane.width_mm", "glass.1.thickness_mm"}
    assert "limit of 25 m" in found["pane.width_mm"] and "Give a value" in found["glass.1.thickness_mm"]


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("solve", "format = 1", "not a JSON object"),
        ("solve", "[]", "not a JSON object"),
        ("solve", '{"title": ' + "[" * 500 + "]" * 500 + "}", "deeply nested"),
        ("solve", json.dumps(plain(title="x" * 1_000_000)), "limit of 1 MB"),
        ("show", json.dumps({"content": plain(title="x" * 1_000_000)}), "limit of 1 MB"),
        ("show", json.dumps({"content": plain(), "units": "cubits"}), "wrong units"),
        ("open", "#" * 1_000_001, "limit of 1 MB"),
        ("open", "[pane]\nwidth_mm = 6,5", "line 2"),
        ("save", '{"content": {"title": null}}', "TOML cannot"),
        ("upload", "", "empty"),
    ],
    ids=range(10),
)
def test_a_bad_request_is_refused_with_its_cause(client, route, body, cause):
    assert cause in errors(client.post(f"/api/{route}", content=body))[""]


def test_an_upload_over_the_limit_is_refused_and_not_kept(client, server):
    reply = client.post("/api/upload?name=big.epw", content=(b"0" * 1_000_000 for _ in range(101)))
    assert "limit of 100 MB" in errors(reply)[""] and not list(server.folder.rglob("big.epw"))


def test_only_its_own_host_and_origin_are_answered(client, server):
    own = server.url.rstrip("/")
    assert own.startswith("http://127.0.0.1:")
    assert client.get("/", headers={"Host": own.replace("http://127.0.0.1", "localhost")}).status_code == 200
    assert "default-src 'self'" in client.get("/", headers={"Origin": own}).headers["Content-Security-Policy"]
    for headers in ({"Host": "site.example"}, *({"Origin": each} for each in ("null", "http://127.0.0.1:1"))):
        assert client.get("/api/start", headers=headers).status_code == 403
        assert client.post("/api/solve", json=plain(), headers=headers).status_code == 403


def test_files_come_only_from_the_folder_or_from_uploads(client, server):
    mesh = (CASES.parent / "meshes" / "vent.msh").read_bytes()
    outside = server.folder.parent / "outside.msh"
    outside.write_bytes(mesh)
    for path in ("../outside.msh", str(outside)):
        found = errors(client.post("/api/solve", json=plain(pane={"file": path, "file_units": "mm"})))
        assert "outside" in found["pane.file"].replace("outside.msh", "")
    assert client.get("/window.toml").status_code == 404
    first, second = (client.post("/api/upload?name=../a.msh", content=each).json() for each in (mesh, b"x"))
    assert (server.folder / first).read_bytes() == mesh and (server.folder / second).read_bytes() == b"x"
    assert (server.folder / first).resolve().is_relative_to(server.folder.resolve())


def test_a_file_that_changes_on_disk_is_solved_afresh(client, server):
    case, stresses = plain(frame={"section": "own.toml"}), []
    for material in ("softwood", "concrete"):
        part = f'[[part]]\nmaterial = "{material}"\npolygon_mm = [[-20, -9], [12, -9], [12, 15], [-20, 15]]'
        (server.folder / "own.toml").write_text(part + " " * len(stresses))
        stresses.append(client.post("/api/solve", json=case).json()["panes"][0]["edge_stress_mpa"])
    assert stresses[0] != pytest.approx(stresses[1], rel=0.02)


def test_a_solver_that_dies_leaves_it_serving(client, server):
    with client.stream("POST", "/api/show", json={"content": LONG_YEAR, "solve_year": True}) as reply:
        lines = map(json.loads, reply.iter_lines())
        assert "progress" in next(lines)
        server.app.state.solver.process.kill()
        *_, last = lines
    assert last["status"] == 500 and "The solver stopped" in last["errors"][0]["message"]
    assert client.post("/api/solve", json=plain()).json()["verdict"] in ("pass", "fail")


def test_requests_at_once_each_get_their_own_result(client):
    titles = ["a", "b", "c", "d"]
    with ThreadPoolExecutor(4) as pool:
        replies = pool.map(lambda title: client.post("/api/solve", json=plain(title=title)), titles)
    assert [reply.json()["title"] for reply in replies] == titles


def test_the_form_has_every_key_in_every_unit():
    def check(table, keys):
        assert sorted(each for key in keys.values() for each in key["units"]) == sorted(spellings_of(table))
        for key in keys.values():
            assert set(key["rivals"]) <= keys.keys() and key["spelling"]["us"] in key["units"]
            if inner := keys_of(table)[spellings_of(table)[key["spelling"]["si"]][0]].kind.table:
                check(inner, key["keys"])

    check(Case, form_data()["keys"])


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_saving_keeps_every_key_and_the_comments(path):
    text = path.read_text("utf-8")
    content = tomllib.loads(text)
    assert as_toml(content, text) == text
    content |= {"title": 'a "b"\n', "fin": [{"side": "left", "depth_in": 4}], "unknown": [1, 2]}
    content["pane"]["holes"] = [{"centre_mm": [90, 90], "diameter_mm": 20}]
    saved = as_toml(content, text)
    assert tomllib.loads(saved) == content and saved.startswith(text.splitlines()[0])


def test_the_command_refuses_a_missing_case_and_a_port_in_use(cli, server):
    status, _, error = cli("serve", "absent.toml", "--no-browser")
    assert status == 2 and "no such file" in error
    status, _, error = cli("serve", "--no-browser", "--port", httpx.URL(server.url).port)
    assert status == 2 and "Choose another port" in error


def test_the_command_starts_on_a_window_and_stops_on_ctrl_c(tmp_path):
    with subprocess.Popen(
        command("serve", "--no-browser", "--port", 0),
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            url = process.stdout.readline().split()[-1]
            content = httpx.get(f"{url}api/start", timeout=300, trust_env=False).json()["file"]["content"]
        finally:
            process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == ("", 0)
    assert glassfem.parse_case(content).warnings == () and not list(tmp_path.iterdir())
