"""scripts/fetch-data, against a server on this machine."""

import functools
import hashlib
import http.server
import re
import shlex
import threading

import pytest

from tests.support import ROOT, fails, field_files, run

CONTENT = b"a field record"


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        self.server.asked += 1


@pytest.fixture
def server(tmp_path):
    (tmp_path / "site/owner/repo/abc/some data").mkdir(parents=True)
    (tmp_path / "site/owner/repo/abc/some data/1.dat").write_bytes(CONTENT)
    row = f"line/1.dat\towner/repo\tabc\tsome data/1.dat\t{hashlib.sha256(CONTENT).hexdigest()}\ta/1.dat"
    (tmp_path / "list").write_text("\t".join(field_files()[0]) + f"\n{row}\n")
    with http.server.HTTPServer(("127.0.0.1", 0), functools.partial(Handler, directory=tmp_path / "site")) as served:
        served.asked, script = 0, shlex.quote(str(ROOT / "scripts/fetch-data"))
        served.fetch = (
            f"no_proxy=127.0.0.1 {script} --list list --to got --server http://127.0.0.1:{served.server_port}"
        )
        threading.Thread(target=served.serve_forever, args=[0.02], daemon=True).start()
        yield served
        served.shutdown()


def test_a_file_is_fetched_once_and_again_if_it_is_damaged(server, tmp_path):
    run(f"{server.fetch}; {server.fetch} line", cwd=tmp_path)
    assert server.asked == 1 and (tmp_path / "got/field/a/1.dat").read_bytes() == CONTENT
    run(f"echo junk >got/line/1.dat; {server.fetch}", cwd=tmp_path)
    assert (tmp_path / "got/line/1.dat").read_bytes() == CONTENT


def test_a_changed_file_a_missing_one_and_no_server_each_get_a_line(server, tmp_path):
    (served := tmp_path / "site/owner/repo/abc/some data/1.dat").write_text("another")
    fails(server.fetch, 1, "checksum", cwd=tmp_path)
    served.unlink()
    fails(server.fetch, 1, "line/1.dat", "not found", cwd=tmp_path)
    server.shutdown(), server.server_close()
    fails(server.fetch, 1, "no connection", cwd=tmp_path)
    assert not list((tmp_path / "got/line").iterdir())


def test_every_listed_file_is_pinned_and_credited():
    credits = (ROOT / "docs/field-data.md").read_text("utf-8")
    for row in field_files():
        assert re.fullmatch("[0-9a-f]{40} [0-9a-f]{64}", f"{row['commit']} {row['sha256']}")
        assert row["repository"] in credits and f"`{row['name'].split('/')[0]}`" in credits
