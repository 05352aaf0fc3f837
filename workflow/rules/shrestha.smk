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
        step=step("shrestha.audit:audit", "tabulate"),
        claims=CLAIMS["shrestha"],
    script:
        "../../scripts/audit_shrestha.py"


rule shrestha_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/shrestha/{dataset}/features/{batch}"),
    log:
        "logs/shrestha/{dataset}/features/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("shrestha.features:extract", "extract"),
        settings=settings("shrestha", "wavelet", "window", "step", "figure_lead"),
        batch=batch_of,
    script:
        "../../scripts/extract_features.py"


rule shrestha_tables:
    input:
        sheet=sheet,
        features=feature_folders("shrestha", "features"),
    output:
        table_outputs("shrestha"),
    log:
        "logs/shrestha/{dataset}/tables.log",
    conda:
        ENVIRONMENT
    params:
        step=step("shrestha.analysis:analyse", "tabulate"),
        settings=settings("shrestha"),
        about=about("shrestha"),
    script:
        "../../scripts/compute_tables.py"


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
        code=code_hash("eegrepro.formats.szcore", "eegrepro.formats.tables"),
    script:
        "../../scripts/export_detections.py"


rule shrestha_figures:
    input:
        table_files("shrestha"),
    output:
        figure_outputs("shrestha"),
    log:
        "logs/shrestha/{dataset}/figures.log",
    conda:
        ENVIRONMENT
    threads: 2
    params:
        step=step("shrestha.figures", "draw"),
        style=plan.config["figures"],
    script:
        "../../scripts/draw_figures.py"
