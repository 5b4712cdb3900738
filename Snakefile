"""Reproduce Nasser, Liesen and Sète (2016). The targets are described in docs/workflow.md."""

from snakemake.utils import min_version

min_version("9.10")


include: "workflow/rules/common.smk"
