from optim.cli import options
from optim.cli.terminal import show_json, show_summary


def suites(as_json: options.AsJson = False) -> None:
    """List the sets of the benchmark suite, for `optim compare --suite`."""
    from optim.answers.summary import Summary, TextTable
    from optim.comparison.suites import suite, suite_paths

    sets = {name: suite(name) for name in suite_paths()}
    if as_json:
        keys = ("objective", "std_error", "bound", "optimal")
        return show_json(
            {
                name: [{"instance": case.problem.name} | {key: getattr(case, key) for key in keys} for case in cases]
                for name, cases in sets.items()
            }
        )
    rows = [
        (name, str(len(cases)), str(sum(case.optimal for case in cases)), cases[0].problem.description or "")
        for name, cases in sets.items()
    ]
    table = TextTable("", ("name", "instances", "proved", "content"), rows)
    return show_summary(
        Summary("Run one with `optim compare --suite NAME`. A kind's name runs all its sets.", [], [table])
    )
