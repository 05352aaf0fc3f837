YUCEL_SUBBAND = ("channel", "seconds", "rate", "lowpass", "filter_order", "wavelet", "max_lag")
YUCEL_VARIANTS = ("zero_phase", "bins", "sensitivity.zero_phase", "sensitivity.bins")


rule yucel_embedding_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/yucel/{dataset}/embedding/{batch}"),
    log:
        "logs/yucel/{dataset}/embedding/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("yucel.features:embed", "extract"),
        settings=settings("yucel", *YUCEL_SUBBAND, *YUCEL_VARIANTS, "max_dimension"),
        batch=batch_of,
    script:
        "../../scripts/extract_features.py"


rule yucel_vote:
    input:
        features=feature_folders("yucel", "embedding"),
    output:
        "results/yucel/{dataset}/embedding/vote.json",
    log:
        "logs/yucel/{dataset}/vote.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        step=step("yucel.vote:vote", "study"),
        settings=settings(
            "yucel", *YUCEL_VARIANTS, "settle", "sensitivity.settle", "skip_unreadable"
        ),
    script:
        "../../scripts/learn_settings.py"


rule yucel_recurrence_features:
    input:
        unpack(batch_inputs),
        learned="results/yucel/{dataset}/embedding/vote.json",
    output:
        directory("results/yucel/{dataset}/recurrence/{batch}"),
    log:
        "logs/yucel/{dataset}/recurrence/{batch}.log",
    conda:
        ENVIRONMENT
    params:
        step=step("yucel.features:recur", "extract"),
        settings=settings("yucel", *YUCEL_SUBBAND),
        batch=batch_of,
    script:
        "../../scripts/extract_features.py"


rule yucel_tables:
    input:
        sheet=sheet,
        features=feature_folders("yucel", "embedding", "recurrence"),
    output:
        table_outputs("yucel"),
    log:
        "logs/yucel/{dataset}/tables.log",
    conda:
        ENVIRONMENT
    params:
        step=step("yucel.analysis:analyse", "tabulate"),
        settings=settings("yucel"),
        about=about("yucel"),
    script:
        "../../scripts/compute_tables.py"


rule yucel_figures:
    input:
        table_files("yucel"),
    output:
        figure_outputs("yucel"),
    log:
        "logs/yucel/{dataset}/figures.log",
    conda:
        ENVIRONMENT
    threads: 2
    params:
        step=step("yucel.figures", "draw"),
        style=plan.config["figures"],
    script:
        "../../scripts/draw_figures.py"
