"""Argument parsing and printing only. Internal.

A command's module imports the heavy packages inside its function, so `--help` stays quick.
"""

import io
import sys

import typer

from pvcool.cli import (
    analyse,
    cache,
    calibrate,
    check,
    fetch,
    init,
    iv,
    job,
    keys,
    optimise,
    replay,
    report,
    resolve,
    run,
    validate,
    weather,
)
from pvcool.errors import InputError

app = typer.Typer(
    help="Does cooling PV modules with water pay? Start with: pvcool init my-study",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _options() -> None:
    pass


app.command()(init.init)
app.command()(check.check)
app.command()(keys.keys)
app.command()(fetch.fetch)
app.command(cls=run.RunCommand)(run.run)
app.command()(optimise.optimise)
app.command()(report.report)
app.command()(weather.weather)
app.command()(replay.replay)
app.command()(calibrate.calibrate)
app.command()(analyse.analyse)
app.command()(iv.iv)
app.command()(cache.cache)
app.command(hidden=True)(job.job)
app.command()(validate.validate)
app.command()(resolve.resolve)


def main() -> None:
    """Run the command line. A user's mistake exits with 2 and no traceback."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name may not fit the locale
    try:
        app()
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        sys.exit(2)
