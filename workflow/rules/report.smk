TARGETS += ["report.html"]


rule report:
    input:
        "summary.nc",
        "problems.csv",
        ANALYSES,
    output:
        "report.html",
    log:
        "logs/report.log",
    benchmark:
        "logs/report.tsv"
    conda:
        CONDA_ENV
    threads: 1
    resources:
        mem_mb=whole_study_mb,
        runtime=30,
    shell:
        job("report")
