# dynconn: dynamic brain networks from EEG and fMRI. See README.md.

import re
import sys
from pathlib import Path

from snakemake.settings.types import DeploymentMethod
from snakemake.utils import min_version

min_version("9.27")

ROOT = Path(workflow.basedir)
sys.path.insert(0, str(ROOT / "workflow"))

from dynconn.system import unsupported_system

if refusal := unsupported_system():
    sys.exit(f"dynconn: {refusal}")

from dynconn.wiring.hooks import Hooks
from dynconn.wiring.jobs import RUN_STEP, Steps, memory, minutes
from dynconn.wiring.plan import plan_for
from dynconn.wiring.targets import CLEANED, COHORT, EPOCHS

plan = plan_for(workflow, demo=ROOT / "config.yaml")
hooks = Hooks(workflow, plan)
study = plan.study
step = Steps(in_conda=DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)


wildcard_constraints:
    study="|".join(map(re.escape, plan.studies)) or "(?!)",
    subject="[A-Za-z0-9_-]+",


rule all:
    default_target: True
    input:
        "reports/index.html",
        plan.summaries(),  # Makes results/ again where only reports/ was kept.


for rule_file in sorted((ROOT / "workflow/rules").glob("*.smk")):

    include: rule_file


onstart:
    hooks.start()


onsuccess:
    hooks.success()


onerror:
    hooks.error()
