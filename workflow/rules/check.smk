# What is read from each file, and whether each study can run. It downloads nothing.


rule check:
    """What is read from each file, and whether each study can run. It computes no feature."""
    input:
        "results/report/check.html",


rule check_dataset:
    input:
        unpack(sheet_to_check),
    output:
        [
            f"results/check/{{dataset}}/{name}.tsv"
            for name in ("recordings", "labels", "account", "studies")
        ],
        record="results/check/{dataset}/check.json",
    log:
        "logs/check/{dataset}/read.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 4
    params:
        task=lambda wildcards: check_task(wildcards.dataset),
        code=check_code,
    script:
        "../../scripts/jobs/check_dataset.py"


rule check_page:
    input:
        expand("results/check/{dataset}/check.json", dataset=plan.datasets_to_export(config)),
    output:
        page="results/report/check.html",
        summary="results/check/summary.txt",
    log:
        "logs/report/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_hash("eegrepro.check.page"),
        text=files_hash(PACKAGE / "check/check.html", PACKAGE / "report/templates/style.css"),
    script:
        "../../scripts/jobs/write_check.py"
