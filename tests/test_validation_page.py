import runpy

from support.paths import CHECKOUT


def test_the_validation_page_is_current(real_db):
    script = runpy.run_path(str(CHECKOUT / "benchmarks" / "validation.py"))
    assert script["validation_page"](real_db) == script["PAGE"].read_text(encoding="utf-8"), "run make validation"
