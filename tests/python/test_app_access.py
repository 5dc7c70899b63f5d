"""Who may use the planning application, and what a request can reach."""

import json
import ssl
import subprocess
from urllib.parse import quote

import pytest
from browser import program
from local_app import Project
from selenium.webdriver import Keys

FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def sign_in(app, body):
    return app.send("POST", "/sign-in", body.encode(), FORM)


@pytest.mark.parametrize("flags", [["--listen", "0.0.0.0:0"], ["--host", "plans.example.org"]])
def test_it_is_not_shared_without_a_token(volery, tmp_path, flags):
    refusal = volery("air", "serve", "--projects", tmp_path, *flags, status=2).stderr
    assert "Set a token" in refusal


def test_its_default_address_is_loopback(volery):
    assert "[default: 127.0.0.1:7440]" in volery("air", "serve", "--help").stdout


def test_foreign_hosts_and_origins_are_refused(serve):
    app = serve()
    port = app.address.split(":")[1]
    for host in ["evil.example", f"localhost.evil.example:{port}", "localhost@evil.example", ""]:
        assert app.send("GET", "/", headers={"Host": host}).status == 403, host
    for headers in [
        {"Origin": "http://evil.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": f"{app.url}.evil.example"},
        {"Sec-Fetch-Site": "cross-site"},
    ]:
        assert app.send("POST", "/api/projects", {"name": "a"}, headers).status == 403, headers
        assert app.send("GET", "/api/projects", None, headers).status == 403, headers
    assert app.call("GET", "/projects") == []

    own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    assert app.send("POST", "/api/projects", {"name": "a"}, own).status == 200
    assert app.send("GET", "/", headers={"Sec-Fetch-Site": "cross-site"}).status == 200


def test_every_answer_has_a_strict_policy(serve):
    app = serve()
    for path in ["/", "/static/main.js", "/api/projects", "/api/nothing", "/nothing"]:
        headers = app.send("GET", path).headers
        policy = headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy and "*" not in policy
        assert headers["X-Content-Type-Options"] == "nosniff"


def test_a_token_guards_all_but_the_way_in(serve):
    app = serve("--token", "word", "--host", "plans.example.org")
    for method, path in [
        ("GET", "/api/projects"),
        ("POST", "/api/projects"),
        ("GET", "/api/server"),
    ]:
        for headers in [{}, {"Authorization": "Bearer wor"}, {"Cookie": "volery-0=word"}]:
            assert app.send(method, path, None, headers).status == 401
    named = {"Authorization": "Bearer word", "Host": "plans.example.org"}
    assert app.send("GET", "/api/projects", None, named).status == 200

    wrong = sign_in(app, "token=other")
    assert wrong.status == 403 and "Set-Cookie" not in wrong.headers
    right = sign_in(app, "token=word&next=" + quote("//evil.example/projects/"))
    cookie = right.headers["Set-Cookie"]
    assert right.headers["Location"] == "/" and "HttpOnly" in cookie and "word" not in cookie
    session = {"Cookie": cookie.split(";")[0]}
    assert app.send("GET", "/api/projects", None, session).status == 200
    app.send("POST", "/sign-out", None, session)
    assert app.send("GET", "/api/projects", None, session).status == 401
    assert "word" not in app.log.read_text()


def test_signing_in_leads_to_the_page_that_was_asked_for(serve, visit):
    app = serve("--token", "word")
    made = app.send("POST", "/api/projects", {"name": "Secret"}, {"Authorization": "Bearer word"})
    path = f"/projects/{json.loads(made.body)['id']}/data"
    analyst = visit(app, path)
    analyst.fill("Token", "other", Keys.ENTER)
    analyst.sees("That is not this server's token")
    assert all("403" in it for it in analyst.complaints())
    analyst.fill("Token", "word", Keys.ENTER)
    analyst.sees("Secret", "h1")
    assert analyst.path == path
    analyst.click("Sign out")
    analyst.sees("Sign in", "h1")
    analyst.open(path)
    assert analyst.path == "/sign-in"


def test_it_serves_tls_with_a_secure_cookie(serve, tmp_path):
    certificate, key = tmp_path / "server.pem", tmp_path / "server.key"
    command = [
        program("openssl"),
        "req",
        "-x509",
        "-newkey",
        "rsa:2048",
        "-nodes",
        "-subj",
        "/CN=a",
    ]
    command += ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    app = serve("--token", "word", "--tls-cert", certificate, "--tls-key", key)
    assert app.url.startswith("https://")
    app.tls = ssl.create_default_context(cafile=certificate)
    assert "; Secure" in sign_in(app, "token=word").headers["Set-Cookie"]


def test_no_request_names_a_path(serve, tmp_path):
    secret = tmp_path / "secret.csv"
    secret.write_text(
        "date,origin,destination,airline,passengers,risk\n2020-09-17,A,B,Hidden,1,1\n"
    )
    app = serve()
    project = Project.create(app, example="synthetic")
    project.edit(seconds=1)
    project.find()
    for path in [
        "/static/../../secret.csv",
        "/static/" + quote(str(secret), safe=""),
        "/api/projects/..%2F..%2Fsecret.csv",
        f"/api{project.path}/plans/1/files/..%2F..%2Fproject.json",
    ]:
        assert app.send("GET", path).status in (400, 404), path
    for name in ["../../secret.csv", str(secret), "..\\secret.csv", "..", "a\0b", ""]:
        address = project.address("/file", f"&name={quote(name)}")
        assert app.send("PUT", f"/api{address}", b"x").status == 422, name
    saved = project.get()
    for edit in [
        {"data": {"set": str(secret), "files": []}},
        {"settings": {"flights": str(secret)}},
        {"settings": {"reading": {"cases": str(secret)}}},
    ]:
        assert app.send("PATCH", f"/api{project.address('')}", edit).status == 422, edit
    assert project.get() == saved and "Hidden" in secret.read_text()
