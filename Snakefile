# snakemake --cores 2 [--config study=CONFIG results=DIR]


include: "workflow/rules/common.smk"
include: "workflow/rules/fleet.smk"
include: "workflow/rules/analysis.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        TARGETS,
