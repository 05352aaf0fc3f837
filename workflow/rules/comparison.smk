COMPARISON_EPOCH = ("mark", "settle", "seconds", "contrast", "dimension")
# What each paper's features depend on, in that paper's own section of the config.
COMPARISON_BORROWS = {
    "yucel": "seconds rate lowpass filter_order zero_phase wavelet bins max_lag linear_region",
    "shrestha": "wavelet window step",
    "tito": "passband filter_order radius dimension lag max_lag normalise taper",
    "sakkalis": "order state_noise",
    "fukami": "max_frequency bands",
}


rule comparison_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/comparison/{dataset}/features/{batch}"),
    log:
        "logs/comparison/{dataset}/features/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("comparison.features:extract", "extract"),
        settings=lambda wildcards: settings("comparison", *COMPARISON_EPOCH)(wildcards)
        | {
            paper: {key: plan.config[paper][key] for key in keys.split()}
            for paper, keys in COMPARISON_BORROWS.items()
        },
        batch=batch_of,
    script:
        "../../scripts/extract_features.py"


rule comparison_tables:
    input:
        sheet=sheet,
        features=feature_folders("comparison", "features"),
    output:
        table_outputs("comparison"),
    log:
        "logs/comparison/{dataset}/tables.log",
    conda:
        ENVIRONMENT
    threads: 8
    params:
        step=step("comparison.analysis:analyse", "tabulate"),
        settings=settings("comparison"),
        about=about("comparison"),
    script:
        "../../scripts/compute_tables.py"


rule comparison_figures:
    input:
        table_files("comparison"),
    output:
        figure_outputs("comparison"),
    log:
        "logs/comparison/{dataset}/figures.log",
    conda:
        ENVIRONMENT
    params:
        step=step("comparison.figures", "draw"),
        style=plan.config["figures"],
    script:
        "../../scripts/draw_figures.py"
