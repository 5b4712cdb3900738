import os
from importlib.util import find_spec
from pathlib import Path

import yaml
from snakemake.utils import update_config, validate

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")

# Scripts import `experiments` and `workflow`, which are not installed as packages.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))


def read_yaml(path):
    return yaml.safe_load(Path(path).read_text(encoding="utf-8"))


def code(*patterns):
    """Files of this repository, to be listed as inputs so that editing them reruns a rule."""
    return sorted(str(path) for pattern in patterns for path in ROOT.glob(pattern))


def solver_sources():
    library = Path(find_spec("lemniscatic").origin).parent
    never_solves = {"bundled", "cli", "gate", "plotting.py", "__main__.py"}
    return sorted(
        str(path)
        for path in library.rglob("*.py")
        if path.relative_to(library).parts[0] not in never_solves
    )


def figure(name):
    """The outputs of a plot: a PNG, which `snakemake --report` shows, and a PDF."""
    return [report(f"figures/{name}.png", category="Figures"), f"figures/{name}.pdf"]


SOLVER = solver_sources()
STYLE = code("workflow/scripts/style.py")
