SAKKALIS_EPOCHS = ("seconds", "rate", "marks", "settle", "epoch_mark", "other_epochs")
SAKKALIS_MODELS = ("order", "state_noise", "orders", "state_noises")


rule sakkalis_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/sakkalis/{dataset}/features/{batch}"),
    log:
        "logs/sakkalis/{dataset}/features/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("sakkalis.features:extract", "extract"),
        settings=settings("sakkalis", *SAKKALIS_EPOCHS, *SAKKALIS_MODELS, "added_noise", "seed"),
        batch=batch_of,
    script:
        "../../scripts/extract_features.py"


rule sakkalis_tables:
    input:
        sheet=sheet,
        features=feature_folders("sakkalis", "features"),
    output:
        table_outputs("sakkalis"),
    log:
        "logs/sakkalis/{dataset}/tables.log",
    conda:
        ENVIRONMENT
    params:
        step=step("sakkalis.analysis:analyse", "tabulate"),
        settings=settings("sakkalis"),
        about=about("sakkalis"),
    script:
        "../../scripts/compute_tables.py"


rule sakkalis_figures:
    input:
        table_files("sakkalis"),
    output:
        figure_outputs("sakkalis"),
    log:
        "logs/sakkalis/{dataset}/figures.log",
    conda:
        ENVIRONMENT
    threads: 2
    params:
        step=step("sakkalis.figures", "draw"),
        style=plan.config["figures"],
    script:
        "../../scripts/draw_figures.py"
