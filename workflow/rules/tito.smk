TITO_CHOICES = ("radius", "dimension", "lag", "max_lag", "normalise", "taper")
TITO_VARIANTS = [f"sensitivity.{choice}" for choice in TITO_CHOICES]


rule tito_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/tito/{dataset}/features/{batch}"),
    log:
        "logs/tito/{dataset}/features/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("tito.features:extract", "extract"),
        settings=settings("tito", "passband", "filter_order", *TITO_CHOICES, *TITO_VARIANTS),
        batch=batch_of,
    script:
        "../../scripts/extract_features.py"


rule tito_tables:
    input:
        sheet=sheet,
        features=feature_folders("tito", "features"),
    output:
        table_outputs("tito"),
    log:
        "logs/tito/{dataset}/tables.log",
    conda:
        ENVIRONMENT
    params:
        step=step("tito.analysis:analyse", "tabulate"),
        settings=settings("tito"),
        about=about("tito"),
    script:
        "../../scripts/compute_tables.py"


rule tito_figures:
    input:
        table_files("tito"),
    output:
        figure_outputs("tito"),
    log:
        "logs/tito/{dataset}/figures.log",
    conda:
        ENVIRONMENT
    threads: 2
    params:
        step=step("tito.figures", "draw"),
        style=plan.config["figures"],
    script:
        "../../scripts/draw_figures.py"
