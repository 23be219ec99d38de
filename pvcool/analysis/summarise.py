"""The `summarise` job: the fleet's year, with the money added."""

from pvcool.analysis.money import add_money, money_problems
from pvcool.fleet.job import Job
from pvcool.fleet.problems import Problem
from pvcool.fleet.summary import Summary


def run(job: Job) -> None:
    summary = Summary(job)
    summary.dataset = add_money(summary.dataset, job.study, summary.energy_by_hour)
    summary.problems += [Problem(*row) for row in money_problems(job.study)]
    summary.write()
