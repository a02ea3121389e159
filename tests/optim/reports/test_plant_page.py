from tests.optim.plant.logs import OIL, SEAL, oil_changes, plan, seals

NAME = "<b>seal</b> & $x^2$"


def test_a_plants_plan_leads_with_what_a_manager_signs(opened, tmp_path):
    log = [*(row | {"part": NAME} for row in seals()), *oil_changes(5, 60)]
    answer = plan(log, [SEAL | {"part": NAME, "repair": "minimal"}, OIL], hours_per_week=6)
    answer.save(tmp_path / "plan.html")
    tab = opened(tmp_path / "plan.html")
    top = tab.locator("#answer").inner_text()
    assert all(text in top for text in (f"Do {len(answer.jobs)} jobs", "Cost a year", NAME, "Spares", "Approved by"))
    assert f"The life of {NAME} against its records" in tab.locator("#plots").inner_text()
