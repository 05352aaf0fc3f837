FUKAMI_PROTOCOL = ("section", "reference", "phases", "gap", "sensitivity.gap")


rule fukami_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/fukami/{dataset}/features/{batch}"),
    log:
        "logs/fukami/{dataset}/features/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("fukami.features:extract", "extract"),
        settings=settings("fukami", *FUKAMI_PROTOCOL, "max_frequency"),
        batch=batch_of,
    script:
        "../../scripts/extract_features.py"


rule fukami_tables:
    input:
        sheet=sheet,
        features=feature_folders("fukami", "features"),
    output:
        table_outputs("fukami"),
    log:
        "logs/fukami/{dataset}/tables.log",
    conda:
        ENVIRONMENT
    params:
        step=step("fukami.analysis:analyse", "tabulate"),
        settings=settings("fukami"),
        about=about("fukami"),
    script:
        "../../scripts/compute_tables.py"


rule fukami_figures:
    input:
        table_files("fukami"),
    output:
        figure_outputs("fukami"),
    log:
        "logs/fukami/{dataset}/figures.log",
    conda:
        ENVIRONMENT
    threads: 2
    params:
        step=step("fukami.figures", "draw"),
        style=plan.config["figures"],
    script:
        "../../scripts/draw_figures.py"
