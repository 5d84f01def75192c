"""`python -m doublings.stages`: what every rule runs, and the fork server that may run it."""

import signal
import sys

from doublings.stages.engine.handover import hand_over


def main(arguments: list[str]) -> int:
    """Run one job, or with `serve` the fork server, and give the exit code."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if arguments[0] != "serve" and (code := hand_over(arguments)) is not None:
        return code
    from doublings.stages.engine import forkserver

    forkserver.one_thread()
    from doublings.stages.engine.job_runner import preload, run_job

    if arguments[0] == "serve":
        preload()
        forkserver.serve(int(arguments[1]), run_job)
    return run_job(arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
