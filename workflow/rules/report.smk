# The pages, and the reference results.

from eegrepro.report.inputs import calibration_file, shown_config

PAGES = {"index": [*plan.studies], "demo": DEMO}
PAGE_CODE = code_hash(
    "eegrepro.report.page",
    *catalogue.sources().values(),
    *catalogue.modules_named("summary").values(),
)
PAGE_TEXT = files_hash(
    *PACKAGE.rglob("about.yaml"),
    *PACKAGE.rglob("findings.md"),
    *PACKAGE.glob("report/templates/*"),
    *ROOT.glob("config/claims/*.yaml"),
    *filter(Path.exists, [calibration_file()]),
)
KEPT = [study for study in plan.studies if study in REFERENCE_STUDIES]


rule findings:
    """Every figure of the reference results, and their page. Needs no data and no network."""
    input:
        findings_files(),
        "results/report/findings.html",


rule findings_page:
    input:
        reference_tables(),
        findings_files(),
    output:
        page="results/report/findings.html",
        latex=directory("results/report/findings-latex"),
    log:
        "logs/report/findings.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=PAGE_CODE,
        text=PAGE_TEXT,
    script:
        "../../scripts/jobs/write_findings.py"


rule report_page:
    input:
        lambda wildcards: finished(PAGES[wildcards.page]),
    output:
        page="results/report/{page,index|demo}.html",
        latex=directory("results/report/{page,index|demo}-latex"),
    log:
        "logs/report/{page}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: shown_config(plan.config, [d for _, d in PAGES[wildcards.page]]),
        unfinished=lambda wildcards: [
            (*study, cause) for study, cause in plan.faults.items() if wildcards.page == "index"
        ],
        code=PAGE_CODE,
        text=PAGE_TEXT,
    script:
        "../../scripts/jobs/write_report.py"


# These two have no outputs, so that they run each time, and so that the committed reference is
# never mistaken for a result of this run.
rule verify:
    """Compare the config's studies with results/reference/."""
    input:
        refuse_unplanned,
        [file for study in KEPT for file in table_files(*study)],
        calibration=calibration_if_run,
    log:
        "logs/report/verify.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        reference=str(REFERENCE),
        unmatched=["/".join(study) for study in plan.studies if study not in KEPT],
        tolerance=plan.config["verify"],
    script:
        "../../scripts/jobs/verify_reference.py"


rule reference:
    """Renew results/reference/ from the config's studies and the calibration."""
    input:
        refuse_unplanned,
        finished(plan.studies),
        calibration=f"results/{CALIBRATION}",
    log:
        "logs/report/reference.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        datasets=plan.config["datasets"],
    script:
        "../../scripts/jobs/keep_reference.py"
