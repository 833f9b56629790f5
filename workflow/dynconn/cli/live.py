"""`dynconn live`: the cortex, the network and the alarms of a stream or a replay, in a browser."""

import signal
from argparse import ArgumentParser, Namespace
from contextlib import closing, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread
from typing import TYPE_CHECKING

from dynconn.errors import InputError
from dynconn.settings.recording import SLOWEST_RATE, VOLTS_PER_UNIT, Recording

if TYPE_CHECKING:
    from dynconn.live.feed import Feed
    from dynconn.live.options import Options
    from dynconn.live.server import Server
    from dynconn.live.session import Session


def main(parser: ArgumentParser, arguments: list[str]) -> int:
    asked = _parse(parser, arguments)
    # Imported late, so that --help and a mistyped option answer at once.
    import mne
    from threadpoolctl import threadpool_limits

    from dynconn.live.options import Options, read_options
    from dynconn.live.recorder import Recorder, header_path
    from dynconn.live.server import listen
    from dynconn.live.session import Session

    mne.set_log_level("error")
    options = read_options(asked.config, asked.study) if asked.config else Options()
    record = asked.record and header_path(asked.record)
    with listen(asked.port, asked.share) as server, TemporaryDirectory() as scratch:
        session = Session(_feed(asked, options, Path(scratch)), options)
        session.recorder = recorder = Recorder(record, session.feed.origin) if record else None
        # The matrices are small, and idle BLAS threads would spin between frames.
        with closing(recorder) if recorder else nullcontext(), threadpool_limits(1):
            _serve(server, session)
    if recorder:
        print(f"Recorded {recorder.seconds:.1f} s in {recorder.path}.")
        if recorder.failure:
            raise InputError(f"The recording in {record} ended early ({recorder.failure}).")
    return 0


def _parse(parser: ArgumentParser, arguments: list[str]) -> Namespace:
    parser.epilog = "Without --replay or --lsl, it replays a simulated recording."
    choose, add = parser.add_mutually_exclusive_group().add_argument, parser.add_argument
    choose("--replay", type=Path, metavar="FILE", help="play a continuous recording")
    choose("--lsl", nargs="?", const="", metavar="NAME", help="read this or the only EEG stream")
    add("--record", type=Path, metavar="FILE.vhdr", help="save what arrives, as BrainVision")
    add("--port", type=int, metavar="N", help="default: 8765, or a free one if that is taken")
    add("--share", action="store_true", help="listen on all networks, with a token in the address")
    add("--config", type=Path, metavar="FILE", help="use the settings of a study in this config")
    add("--study", metavar="NAME", help="which study, if the config has several")
    add("--unit", choices=list(VOLTS_PER_UNIT), help="of a CSV file's or a stream's numbers")
    add("--sfreq", type=float, metavar="HZ", help="of a CSV file without a time column")
    add("--names", nargs="+", metavar="NAME", help="a stream's channels, if it does not name them")
    add("--speed", type=float, metavar="X", help="replay this many times faster")
    asked = parser.parse_args(arguments)
    for wrong, message in (
        (not 0 <= (asked.port or 0) < 2**16, "--port must be between 0 and 65535"),
        (asked.speed is not None and not 0 < asked.speed <= 100, "--speed must be above 0, to 100"),
        (asked.sfreq is not None and not SLOWEST_RATE <= asked.sfreq < 1e6, "--sfreq is in hertz"),
        (asked.speed and asked.lsl is not None, "--speed does not apply to a stream"),
        (asked.sfreq and not asked.replay, "--sfreq needs --replay"),
        (asked.unit and not asked.replay and asked.lsl is None, "--unit needs --replay or --lsl"),
        (asked.names and asked.lsl is None, "--names needs --lsl"),
        (asked.study and not asked.config, "--study needs --config"),
    ):
        if wrong:
            parser.error(message)
    return asked


def _feed(asked: Namespace, options: "Options", scratch: Path) -> "Feed":
    import numpy as np

    from dynconn.live.lsl import LslInlet, find_stream
    from dynconn.live.replay import Replay
    from dynconn.live.simulated import simulated_recording
    from dynconn.live.stream import Stream

    if asked.lsl is not None:
        return Stream(LslInlet(find_stream(asked.lsl), asked.names, asked.unit), options)
    print(f"Preparing {asked.replay or 'a simulated recording'} …", flush=True)
    if not asked.replay:
        recording = simulated_recording(scratch, np.random.default_rng(options.seed))
        return Replay(recording, options, scratch, asked.speed or 1, simulated=True)
    given = {name: value for name in ("unit", "sfreq") if (value := getattr(asked, name))}
    columns = options.columns | given | {"path": asked.replay, "name": asked.replay.name}
    try:
        return Replay(Recording(subject="live", **columns), options, scratch, asked.speed or 1)
    except InputError as error:
        hints = [f" Here that is --{key}." for key in ("unit", "sfreq") if f"`{key}`" in str(error)]
        raise InputError(f"{error}{''.join(hints)}") from error


def _serve(server: "Server", session: "Session") -> None:
    server.show(session.board, session.describe())
    Thread(target=server.serve_forever, args=[0.1], daemon=True).start()
    # A signal only asks the loop to end, so it never cuts a write or leaves the scratch folder.
    stop = Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: stop.set())
    own, *others = server.addresses()
    print(f"Open {own} in a browser. Ctrl-C stops.", flush=True)
    for address in others:
        print(f"From another device, unencrypted: {address}", flush=True)
    try:
        session.run(stop)
    finally:
        server.shutdown()
