"""A task in a fork gives its result or its error, and leaves no process behind."""

import os
import signal
import sys

import pytest

from marcgreek.pipeline import forking

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="forks only on Linux"),
    pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning"),
]


@pytest.fixture(autouse=True)
def children(monkeypatch):
    """Fork although the test runner has threads, and check that the child was waited for."""
    children, fork = [], os.fork
    monkeypatch.setattr(forking, "can_fork", lambda: True)
    monkeypatch.setattr(os, "fork", lambda: children.append(fork()) or children[-1])
    yield children
    (child,) = children
    with pytest.raises(ChildProcessError):
        os.waitpid(child, os.WNOHANG)


def more_than_a_pipe_holds():
    return bytes(1 << 20)


def test_the_task_runs_in_the_fork_and_the_rest_here(children):
    here = []
    assert [forking.in_fork(os.getpid, lambda: here.append(os.getpid()))] == children
    assert here == [os.getpid()]


def test_an_error_is_raised_here():
    with pytest.raises(ZeroDivisionError):
        forking.in_fork(lambda: 1 / 0, lambda: None)


def test_the_task_of_a_killed_fork_is_done_here(children):
    result = forking.in_fork(more_than_a_pipe_holds, lambda: os.kill(children[0], signal.SIGKILL))
    assert result == more_than_a_pipe_holds()


def test_ctrl_c_does_not_wait_for_ever_on_a_fork_that_is_writing():
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        forking.in_fork(more_than_a_pipe_holds, interrupt)
