# Reproduces Nasser, Liesen and Sète (2016). The targets are described in docs/workflow.md.

from snakemake.utils import min_version

min_version("9.19")


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
        "results/claims.md",
        [item["path"].replace(".png", ".pdf") for item in FIGURES],


include: "workflow/rules/examples.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/hunt.smk"
include: "workflow/rules/matrices.smk"
include: "workflow/rules/performance.smk"
