"""The report accounts for unchecked steps, and for work after the stop rule."""

from ipm.analysis.questions.failures import polishing
from ipm.analysis.statistics.estimates import Share


def test_steps_checked_stand_beside_steps_taken(synthetic):
    report = synthetic.monitor("long_step_progress")["long_step_progress"]
    run = {"algorithm": "long_step", "iterations": 40, "start": "given"}
    synthetic.add(monitors={"long_step_progress": report | {"steps": 12}}, **run)
    assert "10 of 12 steps checked, 0 broken" in synthetic.finding("long_step_bound").key_figure
    synthetic.add(monitors={"long_step_progress": report}, **run)
    assert "20 of at most 52 steps checked" in synthetic.finding("long_step_bound").key_figure


def test_polishing_is_totalled_for_our_methods(synthetic):
    for steps in (0, 0, 2, 6):
        synthetic.add(back_solves=20, events={"polishing_steps": steps})
    synthetic.add(algorithm="clarabel")
    (row,) = polishing(synthetic.runs())
    assert (row["polished"], row["median"], row["most"], row["steps"]) == (Share(2, 4), 4, 6, 8)
