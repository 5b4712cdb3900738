"""Set this run beside the history. A slowdown is reported, and is not a failure."""

import sys

from experiments.job import Job, run
from experiments.performance import history
from experiments.tables import write_table


def main(job: Job) -> None:
    current = history.read(job.input.entry)
    recorded = history.read(job.input.recorded[0]) if job.input.recorded else current[:0]
    changes = history.changes(recorded, current, job.params.slowdown)
    write_table(job.output.changes, changes)
    write_table(job.output.history, history.extended(recorded, current))
    for row in changes[changes.verdict == "slower"].itertuples():
        message = f"{row.benchmark} is {row.factor:.2f} times slower than at {row.recorded_commit}"
        caveat = "" if row.same_processor else ", which was timed on another processor"
        print(message + caveat, file=sys.__stderr__)


if __name__ == "__main__":
    run(main)
