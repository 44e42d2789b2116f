import io
import shutil
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import glonav
from glonav.files.parallel import in_parallel
from glonav.files.sources import Source
from glonav.files.stream import Options
from tests.support import needs
from tests.support.samples import ALL_MESSAGES, NOISY, STATION, changed, dump, strings

MIB = 1024 * 1024


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """A log in pieces that end within packets, other containers, a vote across files, and a file that fails."""
    folder, log = tmp_path_factory.mktemp("archive"), STATION.read_bytes()
    for at in range(0, len(log), 7001):
        (folder / f"a{at}").write_bytes(log[at : at + 7001])
    frame = strings(sats=20)
    for name, sent in ("b1", frame), ("b2", [*frame[:3], changed(frame[3], tau=0.0)]), ("b3", frame[:-1]):
        (folder / name).write_bytes(dump(sent))
    (folder / "c").write_bytes(b"\x1f\x8b\x08 cut")
    for path in ALL_MESSAGES, NOISY:
        shutil.copy(path, folder / f"d-{path.name}")
    return folder


@pytest.fixture(scope="module")
def alone(archive):
    """The archive as one process reads it."""
    nav = glonav.read(archive)
    assert len(nav.summary.failures) == 1
    assert "outvoted on tau, 2 to 1" in [record.suspect for record in nav.records]
    return nav


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_any_executor_gives_the_result_of_one_process(archive, alone, kind):
    with kind(2) as executor:
        shared = glonav.read(archive, executor=executor)
    assert (shared.records, shared.summary) == (alone.records, alone.summary)


def test_jobs_change_nothing_in_the_output(archive, cli):
    assert cli("decode", archive, "--jobs", 2) == cli("decode", archive)


def test_a_dask_cluster_on_loopback(archive, alone, cli, tmp_path):
    """Its workers are threads, which start sooner. Tasks and results still go over TCP."""
    distributed = needs.module("distributed")
    workers = {"n_workers": 2, "threads_per_worker": 1, "processes": False}
    network = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(local_directory=tmp_path, **workers, **network) as cluster:
        with distributed.Client(cluster) as client:
            shared = glonav.read(archive, executor=client.get_executor())
        assert (shared.records, shared.summary) == (alone.records, alone.summary)
        assert cli("decode", archive, "--scheduler", cluster.scheduler_address) == cli("decode", archive)


def test_a_worker_that_fails_costs_nothing():
    class Faulty(ThreadPoolExecutor):
        def submit(self, task, bundle, *rest):
            return super().submit(divmod, 1, 0) if "noisy" in bundle[0].name else super().submit(task, bundle, *rest)

    with Faulty(1) as executor:
        nav = glonav.read(NOISY, STATION, executor=executor)
    assert (nav.records, nav.summary.failures) == (glonav.read(NOISY, STATION).records, ())


class Recorder(Executor):
    """Runs each task at once, and keeps its arguments."""

    def __init__(self):
        self.calls = []

    def submit(self, task, *arguments):
        self.calls.append(arguments)
        future = Future()
        future.set_result(task(*arguments))
        return future

    @property
    def bundle_sizes(self):
        return [len(bundle) for bundle, *_ in self.calls]


@pytest.fixture
def names_read(monkeypatch):
    """Reading a source gives just its name, which is also added to this list."""
    names = []

    def read_files(source, _options):
        names.append(source.name)
        return [source.name]

    monkeypatch.setattr("glonav.files.parallel.read_files", read_files)
    return names


def numbered(count, content=b"log"):
    return [Source(str(number), content) for number in range(count)]


def read_all(sources, executor, progress=None):
    return list(in_parallel(sources, Options(), executor, progress))


@pytest.mark.parametrize(
    ("count", "sizes"),
    [(63, [1] * 63), (65, [2] * 32 + [1]), (255, [7] * 36 + [3]), (256, [8] * 32), (600, [8] * 75)],
)
def test_files_are_bundled_into_at_least_32_tasks_of_at_most_8_and_each_is_read_once(names_read, count, sizes):
    executor = Recorder()
    assert read_all(numbered(count), executor) == names_read == [str(number) for number in range(count)]
    assert executor.bundle_sizes == sizes


@pytest.mark.parametrize(("size", "files"), [(16 * MIB, 2), (16 * MIB - 1, 3)])
def test_a_bundle_is_closed_at_32_mib(names_read, size, files):
    executor = Recorder()
    read_all(numbered(256, bytes(size)), executor)
    assert executor.bundle_sizes[0] == files


def test_64_tasks_are_out_at_once_and_are_cancelled_if_the_reading_stops(names_read):
    futures = []

    class Stalled(Executor):
        def submit(self, *_call):
            futures.append(Future())
            if len(futures) == 1:
                futures[0].set_result(["first"])
            return futures[-1]

    files = in_parallel(numbered(600), Options(), Stalled(), None)
    assert next(files) == "first"
    files.close()
    assert [future.cancelled() for future in futures] == [False] + [True] * 63


def test_an_open_file_is_read_here_in_its_turn(names_read):
    executor = Recorder()
    assert read_all([Source("a", b""), Source("open", io.BytesIO()), Source("b", b"")], executor) == ["a", "open", "b"]
    assert [bundle[0].name for bundle, *_ in executor.calls] == ["a", "b"]


def test_everything_is_read_here_once_the_executor_has_broken(names_read):
    class Broken(Executor):
        def submit(self, *_call):
            raise BrokenExecutor

    assert read_all(numbered(2), Broken()) == ["0", "1"]


def test_no_two_calls_are_equal_so_that_a_cluster_cannot_answer_from_memory(names_read):
    executor = Recorder()
    read_all(numbered(1) * 2, executor)
    assert executor.calls[0] != executor.calls[1]


def test_progress_is_told_the_size_of_each_bundle(names_read):
    sizes = []
    read_all([Source("a", b"12"), Source("b", b"345")], Recorder(), sizes.append)
    assert sizes == [2, 3]
