"""`python -m doublings.stages`: what every rule runs, and the fork server that may run it."""

import signal
import sys

from doublings.stages.engine import forkserver


def main(arguments: list[str]) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if arguments[0] != "serve" and (code := forkserver.handed_over(arguments)) is not None:
        return code
    forkserver.one_thread()
    from doublings.stages.engine.job_runner import preload, run_job

    if arguments[0] == "serve":
        preload()
        forkserver.serve(int(arguments[1]), run_job)
    return run_job(arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
