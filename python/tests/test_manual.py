import re


def test_the_examples_of_the_manual_run(repository):
    page = repository / "docs/python.md"
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    names = {}
    for block in blocks:
        exec(compile(block, str(page), "exec"), names)  # noqa: S102
    assert next(block for block in blocks if "best_pattern" in block).count("\n") <= 25
