"""Who gets an answer, and that no client can hold up the analysis."""

import json
import socket
from contextlib import ExitStack

import pytest

from dynconn.errors import InputError
from dynconn.live import server as module
from dynconn.live.board import Board
from watching import eventually, fetch, serving


@pytest.fixture
def server():
    with serving() as running:
        running.board.publish({"state": "running"}, {})
        yield running


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),
        ({"Host": "example.org"}, 403),
        ({"Host": "127.0.0.1.example.org"}, 403),
        ({"Host": "localhost:80@example.org"}, 403),
        ({"Host": "example.org", "Origin": "http://example.org"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_foreign_hosts_and_origins_are_refused(server, headers, status):
    assert {fetch(server.address, path, headers).status for path in ("", "frame")} == {status}


def test_only_the_pages_own_files_are_served_and_they_name_no_other_host(server):
    for path in ("../server.py", "page/main.js", "frame?after=x", "frame?after=-1"):
        assert fetch(server.address, path).status == 404
    for name in server.files:
        response = fetch(server.address, name)
        assert response.status == 200 and b"://" not in response.body
        assert "default-src 'none'" in response.headers["Content-Security-Policy"]


def test_a_token_guards_every_path():
    with serving(token="right") as server:
        server.board.publish({}, {})
        root = server.address.removesuffix("right/")
        for path in ("", "frame", "main.js", "wrong/", "righ/frame", "rightly/frame", "?right/"):
            response = fetch(root, path)
            assert response.status == 403 and b"right" not in response.body
        assert [fetch(root, path).status for path in ("right/", "right/frame")] == [200, 200]
        assert fetch(root, "right").headers["Location"] == "/right/"


def test_it_listens_on_loopback_and_a_taken_port_is_refused_or_avoided(server, monkeypatch):
    taken = server.server_address[1]
    with pytest.raises(InputError, match=f"Port {taken} cannot be opened"):
        module.listen(taken, share=False)
    monkeypatch.setattr(module, "DEFAULT_PORT", taken)
    with module.listen(None, share=False) as other:
        assert other.server_address[0] == "127.0.0.1" and other.server_address[1] != taken


def test_clients_that_never_read_or_vanish_hold_up_nothing(server, capfd):
    request = b"GET /frame HTTP/1.1\r\nHost: localhost\r\n\r\n"
    picture = "x" * 2_000_000  # A few of these fill a socket's buffers.
    server.board.publish({"picture": picture}, {})
    with ExitStack() as stack:
        for sent in (request * 20, request[:9], b""):
            stack.enter_context(socket.create_connection(server.server_address)).sendall(sent)
        with socket.create_connection(server.server_address) as vanishing:
            vanishing.sendall(request * 20)
        for time in range(5000):
            server.board.publish({"picture": picture, "time": time}, {"score": [[time]]})
        frame = json.loads(fetch(server.address, "frame").body)
    assert frame["time"] == 4999
    assert frame["rows"]["score"] == [[time] for time in range(3800, 5000)]
    eventually(lambda: server._places._value == module._MOST_CONNECTIONS)
    assert not capfd.readouterr().err


def test_a_slow_client_skips_frames_but_no_scores():
    board = Board()
    for time in range(1, 6):
        board.publish({"time": time}, {"score": [time]})
    frame = board.after(2)
    assert (frame["time"], frame["rows"]) == (5, {"score": [3, 4, 5]})
    assert board.after(frame["number"], timeout=0)["rows"] == {"score": []}
