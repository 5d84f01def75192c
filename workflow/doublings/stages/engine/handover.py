"""Hands a job to the fork server. Every job loads this, so it imports next to nothing."""

import os
import socket

ADDRESS = "DOUBLINGS_FORK_SERVER"
"""The environment variable with the path of the fork server's socket."""


def hand_over(arguments: list[str]) -> int | None:
    """Have the fork server run a job. Give its exit code, or None if there is no such server."""
    if ADDRESS not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[ADDRESS])
            socket.send_fds(connection, [b"\0"], [1, 2])
            connection.sendall(b"\0".join(map(os.fsencode, arguments)))
            connection.shutdown(socket.SHUT_WR)
            return (connection.recv(1) or b"\1")[0]
        except OSError:
            return None


def receive_job(connection: socket.socket) -> list[str]:
    """Take over the standard output and error of the job that called, and give its arguments."""
    for number, stream in enumerate(socket.recv_fds(connection, 1, 2)[1], 1):
        os.dup2(stream, number)
    return list(map(os.fsdecode, connection.makefile("rb").read().split(b"\0")))
