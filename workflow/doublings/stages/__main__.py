"""`python -m doublings.stages OUTPUT LOG THREADS`: what every rule runs."""

import signal
import sys

from doublings.stages import warm


def main(arguments: list[str]) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if arguments[0] != "serve" and (code := warm.handed_over(arguments)) is not None:
        return code
    warm.one_thread()
    from doublings.stages.running import run_stage, warm_up

    if arguments[0] == "serve":
        warm_up()
        warm.serve(int(arguments[1]), run_stage)
    return run_stage(*arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
