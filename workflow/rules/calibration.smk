CALIBRATED = catalogue.calibrated()


rule calibration:
    """Measure how often each verdict is wrong, on simulated cohorts. Needs no network."""
    input:
        expand(
            "results/calibration/{paper}/{scenario}.tsv",
            paper=CALIBRATED,
            scenario=["null", "published", "overstated"],
        ),
    output:
        "results/calibration/calibration.tsv",
    log:
        "logs/calibration/calibration.log",
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../../scripts/jobs/join_tables.py"


rule calibration_runs:
    output:
        "results/calibration/{paper,[^/]+}/{scenario,null|published|overstated}.tsv",
    log:
        "logs/calibration/{paper}/{scenario}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(1000),
        runtime=allow(5 + plan.config["calibration"]["runs"] // 10),
    params:
        step=lambda wildcards: step(f"{CALIBRATED[wildcards.paper]}:trial", "calibrate"),
        claims=lambda wildcards: catalogue.claims(wildcards.paper),
        settings=lambda wildcards: plan.config[wildcards.paper] | {"seed": plan.config["seed"]},
        runs=plan.config["calibration"]["runs"],
    script:
        "../../scripts/jobs/calibrate_paper.py"
