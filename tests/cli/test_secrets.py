"""A token in a URL reaches the server, and no message or result. test_postgis.py has passwords."""

import http.server
import json
import os
import pty
import random
import re
import subprocess
import threading
from pathlib import Path

import pytest

TOKEN = "t0psecret"
SHAPES = [{"type": "Point", "coordinates": [9, 47]}, None]
BODY = json.dumps({
    "type": "FeatureCollection",
    "features": [{"type": "Feature", "properties": {}, "geometry": shape} for shape in SHAPES],
}).encode()

# The secrets are between angle brackets.
TEXTS = [
    "cannot read PG:host=HOST dbname=a password=<s3c,r;e=t>: no server",
    "PG:host=HOST PASSWORD = '<it\\'s mine>' user=me has no layer",
    "PG:host=HOST password=<a\\ b> sslpassword=<c>",
    'PG:host=HOST password=<two words>: missing "=" after "<words>" in connection info string',
    'postgresql://me:<p@ss>@HOST/a: could not translate host name "<ss>@HOST"',
    'postgresql://me:<pa/ss>@HOST/a: invalid integer value "<pa>" for connection option "port"',
    'postgresql://me:<a%zz>@HOST/a: invalid percent-encoded token: "<a%zz>"',
    "postgresql://me@HOST/a?password=<x>&sslmode=require",
    'PG:host=HOST user=gis password=<gis>: password authentication failed for user "gis"',
    "MSSQL:server=HOST;UID=me;PWD=<two words>;database=b",
    "MSSQL:server=HOST;Pwd={<a;b}}c>};database=b",
    "MySQL:a,user=me,password=<x>,host=HOST",
    "OCI:me/<tiger>@HOST:roads",
    "ODBC:me/<tiger>@dsn,roads",
    "/vsicurl/https://<t0ken>@HOST/a.gpkg",
    "WFS:https://HOST/wfs?authkey=<x>&typename=a&api_key=<y>&access_token=<z>",
    "https://HOST/a.fgb?sv=1&sig=<x%3D>&X-Amz-Signature=<y>&X-Amz-Credential=<z>",
    "/vsicurl?url=https%3A%2F%2F<me%3Ax>%40HOST%2Fa%3Ftoken%3D<y>%26v%3D1",
    "HEADERS=Authorization: Bearer <abc.def>",
    "AWS_SECRET_ACCESS_KEY=<x> CARTO:me API_KEY=<y>",
    'SVD:"PG:host=HOST dbname=a password=\'<x>\'":LAYER=roads',
    # These have none.
    "https://HOST/@me/roads.gpkg?typename=a",
    "ODBC:dsn,roads C:\\keys\\password.gpkg key=highway",
]


class Handler(http.server.BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.send_response(200 if self.path.startswith("/sites") and TOKEN in self.path else 403)
        self.send_header("Content-Length", str(len(BODY)))
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        self.wfile.write(BODY)

    def log_message(self, *words):
        pass


@pytest.fixture
def site(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def texts(site):
    return [text.replace("HOST", site.removeprefix("http://")) for text in TEXTS]


def test_secrets_are_masked_and_nothing_else_is(svd, texts):
    for marked in texts:
        masked = re.sub("<.*?>", "***", marked)
        assert str(svd.Error(re.sub("[<>]", "", marked))) == masked == str(svd.Error(masked))


def test_a_secret_is_found_amid_any_broken_text(svd, texts):
    chance = random.Random(1)

    def piece():
        return chance.choice(texts)[chance.randrange(60):][:chance.randrange(40)]

    for _ in range(5000):
        svd.Error(piece() + piece())
        assert "QQQ" not in str(svd.Error(f"{piece()}{piece()} password=QQQ {piece()}"))


def test_a_secret_is_masked_before_a_text_is_cut_short(svd, site):
    Path("one.cin").write_text("p 0 0\n")
    with pytest.raises(svd.Error, match=r"'http://me:\*\*\*@127"):
        svd.cells("o.gpkg", "one.cin", site.replace("//", f"//me:{TOKEN * 9}@"))


@pytest.mark.parametrize("prefix", ["", "/vsicurl/"])
def test_a_token_in_a_url(svd, capfd, read_layer, site, prefix):
    url = f"{prefix}{site}/sites.geojson?token={TOKEN}.x&v=1"
    outcome = svd.cells("o.csv", url, maxdist=9, rejects="rejects.csv", on_warning=len)
    assert outcome.rows == 1 and "token=***&v=1" in outcome.warnings[0]
    assert read_layer("rejects.csv")[0]["dataset"] == url.replace(TOKEN + ".x", "***")
    texts = [repr(outcome), repr(svd.info(url, on_warning=len))]
    forbidden = url.replace("sites", "other")
    for source, layer in [(url, "missing"), (forbidden, None), (url + "\0", None)]:
        with pytest.raises(svd.Error, match=r"token=\*\*\*") as caught:
            svd.cells("p.csv", source, layer)
        texts.append(repr(caught.value))
    texts += [path.read_text() for path in Path().iterdir()]
    assert TOKEN not in "".join([*texts, *capfd.readouterr()])


def test_the_closing_line(build):
    Path("one.cin").write_text("p 0 0\n")
    screen, terminal = pty.openpty()
    command = [build / "bin/ogrsvd", "cells", f"/vsimem/o?token={TOKEN}", "one.cin"]
    subprocess.run([*command, "-f", "GeoJSON"], stderr=terminal, check=True)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen)
    os.close(terminal)
    assert "o?token=***" in shown and TOKEN not in shown


def test_what_dask_would_log_of_a_request(svd):
    source = f"/vsimem/in?token={TOKEN}"
    request = svd._run.make_request(
        svd._descriptions.find_operation("cells"), source, source, None, {"clip": source})
    assert "token=***" in repr(request) and TOKEN not in repr(request)
