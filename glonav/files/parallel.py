"""Reading files on an executor, and giving the results back in order."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from glonav.files.one_file import read_files
from glonav.files.sources import Progress, Source, total_size
from glonav.files.stream import File, Options

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# Results wait in memory until their turn, so only this many tasks are handed out at once.
_MOST_TASKS_OUT = 64
# A task costs a cluster as much as a small file does, so small files go in bundles.
# A bundle is closed at so many files or bytes, or sooner where that would leave too few tasks to share out.
_BUNDLE_FILES = 8
_BUNDLE_BYTES = 1 << 25
_FEWEST_TASKS = 32


class _Task(NamedTuple):
    """Sources that are read in one go. `future` is None if they have to be read in this process."""

    bundle: list[Source]
    future: "Future[list[File]] | None"


def in_parallel(
    sources: list[Source], options: Options, executor: "Executor", progress: Progress | None
) -> Iterator[File]:
    """Gives what `read_files` gives for each source, in the order of the sources."""
    waiting: deque[_Task] = deque()
    try:
        for bundle in _bundles(sources):
            waiting.append(_submit(executor, bundle, options))
            if len(waiting) >= _MOST_TASKS_OUT:
                yield from _collect(waiting.popleft(), options, progress)
        while waiting:
            yield from _collect(waiting.popleft(), options, progress)
    finally:
        for task in waiting:
            if task.future:
                task.future.cancel()


def _bundles(sources: list[Source]) -> Iterator[list[Source]]:
    most_files = min(len(sources) // _FEWEST_TASKS, _BUNDLE_FILES)
    bundle: list[Source] = []
    for source in sources:
        bundle.append(source)
        if len(bundle) >= most_files or total_size(bundle) >= _BUNDLE_BYTES:
            yield bundle
            bundle = []
    if bundle:
        yield bundle


def _submit(executor: "Executor", bundle: list[Source], options: Options) -> _Task:
    """Hands a bundle to the executor, unless it holds an open file or the executor has broken."""
    from concurrent.futures import BrokenExecutor

    if not all(source.portable for source in bundle):
        return _Task(bundle, None)
    # Dask takes two equal calls for one task, and would hand back the result for a file's old content.
    unique = os.urandom(8)
    try:
        return _Task(bundle, executor.submit(_read_bundle, bundle, options, unique))
    except BrokenExecutor:
        return _Task(bundle, None)


def _collect(task: _Task, options: Options, progress: Progress | None) -> list[File]:
    """Waits for a task. What a worker failed to read, because it was killed or for any other reason, is read here."""
    files = None
    if task.future:
        with suppress(Exception):
            files = task.future.result()
    if files is None:
        files = _read_bundle(task.bundle, options)
    if progress:
        progress(total_size(task.bundle))
    return files


def _read_bundle(bundle: list[Source], options: Options, _unique: bytes = b"") -> list[File]:
    """Reads the sources in turn. `_unique` is not used: it only makes each call differ from all others."""
    files: list[File] = []
    for source in bundle:
        files += read_files(source, options)
    return files
