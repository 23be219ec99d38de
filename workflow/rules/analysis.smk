from pvcool.analysis import files, needs

ANALYSES = []  # the tables that only some studies ask for
if STUDY.optimise:
    ANALYSES += [files.BEST, files.PARETO, files.WINNERS]
if STUDY.uncertainty:
    ANALYSES += [files.UNCERTAINTY, files.SENSITIVITY]
TARGETS += ["comparison.csv", files.DECISIONS, *ANALYSES]


rule compare:
    input:
        "summary.nc",
    output:
        "comparison.csv",
        files.DECISIONS,
    log:
        "logs/compare.log",
    benchmark:
        "logs/compare.tsv"
    conda:
        CONDA_ENV
    threads: 1
    resources:
        mem_mb=whole_study_mb,
        runtime=30,
    shell:
        job("compare")


rule search:
    input:
        PLAN,
        receipt("{batch}"),
    output:
        str(files.part(HERE, "optimise", "{batch}")),
    log:
        "logs/search-{batch}.log",
    benchmark:
        "logs/search-{batch}.tsv"
    conda:
        CONDA_ENV
    threads: batch_threads
    resources:
        mem_mb=batch_mb,
        runtime=lambda wildcards, threads, attempt: attempt**2
        * needs.search_minutes(WORK, wildcards.batch, threads),
    shell:
        job("search --batch {wildcards.batch} --threads {threads}")


rule optimise:
    input:
        PLAN,
        [str(files.part(HERE, "optimise", batch)) for batch in BATCHES],
    output:
        files.BEST,
        files.PARETO,
        files.WINNERS,
    log:
        "logs/optimise.log",
    benchmark:
        "logs/optimise.tsv"
    conda:
        CONDA_ENV
    threads: 1
    resources:
        mem_mb=whole_study_mb,
        runtime=30,
    shell:
        job("optimise")


rule draw:
    input:
        PLAN,
        receipt("{batch}"),
    output:
        str(files.part(HERE, "uncertainty", "{batch}")),
    log:
        "logs/draw-{batch}.log",
    benchmark:
        "logs/draw-{batch}.tsv"
    conda:
        CONDA_ENV
    threads: batch_threads
    resources:
        mem_mb=lambda wildcards, threads, attempt: batch_mb(
            wildcards, threads, attempt
        )
        + needs.draw_mb(WORK, wildcards.batch),
        runtime=lambda wildcards, threads, attempt: attempt**2
        * needs.draw_minutes(WORK, wildcards.batch, threads),
    shell:
        job("draw --batch {wildcards.batch} --threads {threads}")


rule uncertainty:
    input:
        PLAN,
        [str(files.part(HERE, "uncertainty", batch)) for batch in BATCHES],
    output:
        files.UNCERTAINTY,
        files.SENSITIVITY,
    log:
        "logs/uncertainty.log",
    benchmark:
        "logs/uncertainty.tsv"
    conda:
        CONDA_ENV
    threads: 1
    resources:
        mem_mb=whole_study_mb,
        runtime=30,
    shell:
        job("uncertainty")
