"""The `summarise` job: the fleet's year, with the money added."""

from pvcool.analysis.cautions import cautions
from pvcool.analysis.money import add_money
from pvcool.fleet.job import Job
from pvcool.fleet.problems import Problem
from pvcool.fleet.summary import Summary


def run(job: Job) -> None:
    summary = Summary(job)
    summary.dataset = add_money(summary.dataset, job.study, summary.energy_by_hour)
    summary.problems += [Problem("", "warning", text) for text in cautions(job.study)]
    summary.write()
