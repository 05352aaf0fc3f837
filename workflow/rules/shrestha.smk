rule shrestha_audit:
    """The paper's own arithmetic. Needs no recording and no network."""
    output:
        "results/shrestha/audit.tsv",
    log:
        "logs/shrestha/audit.log",
    priority: 1  # So that it is there even if a download fails.
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("eegrepro.papers.shrestha.published:audit", "tabulate"),
        claims=catalogue.claims("shrestha"),
    script:
        "../../scripts/jobs/audit_paper.py"


rule shrestha_szcore:
    input:
        "results/shrestha/{dataset}/detections.tsv",
    output:
        directory("results/shrestha/{dataset}/szcore"),
    log:
        "logs/shrestha/{dataset}/szcore.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_hash(
            "eegrepro.datasets.chbmit_bids",
            "eegrepro.formats.szcore",
            "eegrepro.formats.tables",
        ),
    script:
        "../../scripts/jobs/export_detections.py"
