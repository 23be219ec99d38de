TARGETS += ["summary.nc", "monthly.nc", "problems.csv"]


# Compute nodes often have no internet.
localrules:
    weather,


rule weather:
    output:
        str(HERE.fetch_receipt("{batch}")),
    log:
        "logs/weather-{batch}.log",
    benchmark:
        "logs/weather-{batch}.tsv"
    conda:
        CONDA_ENV
    threads: 1
    shell:
        job("weather --batch {wildcards.batch}")


rule simulate:
    input:
        downloads,
    output:
        receipt("{batch}"),
    log:
        "logs/simulate-{batch}.log",
    benchmark:
        "logs/simulate-{batch}.tsv"
    conda:
        CONDA_ENV
    threads: batch_threads
    resources:
        mem_mb=batch_mb,
        runtime=batch_minutes,
    shell:
        job("simulate --batch {wildcards.batch} --threads {threads}")


rule summarise:
    input:
        PLAN,
        [receipt(batch) for batch in BATCHES],
    output:
        "summary.nc",
        "problems.csv",
    log:
        "logs/summarise.log",
    benchmark:
        "logs/summarise.tsv"
    conda:
        CONDA_ENV
    threads: 1
    resources:
        mem_mb=whole_study_mb,
        runtime=30,
    params:
        revision=WORK.revision,
    shell:
        job("summarise")


rule monthly:
    input:
        PLAN,
        [receipt(batch) for batch in BATCHES],
    output:
        "monthly.nc",
    log:
        "logs/monthly.log",
    benchmark:
        "logs/monthly.tsv"
    conda:
        CONDA_ENV
    threads: 1
    resources:
        mem_mb=whole_study_mb,
        runtime=30,
    params:
        revision=WORK.revision,
    shell:
        job("monthly")
