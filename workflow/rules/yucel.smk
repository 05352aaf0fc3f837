YUCEL_SUBBAND = ("channel", "seconds", "rate", "lowpass", "filter_order", "wavelet", "max_lag")
YUCEL_VARIANTS = ("zero_phase", "bins", "sensitivity.zero_phase", "sensitivity.bins")


rule yucel_embedding_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/yucel/{dataset}/embedding/{batch}"),
    log:
        "logs/yucel/{dataset}/embedding/{batch}.log",
    group:
        group_of("features", "yucel")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(600, per_mb=1),
        runtime=allow(10),
    params:
        step=step("eegrepro.papers.yucel.features:first_pass", "extract"),
        settings=settings("yucel", *YUCEL_SUBBAND, *YUCEL_VARIANTS, "max_dimension"),
        batch=batch_of,
    script:
        "../../scripts/jobs/extract_features.py"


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
        step=step("eegrepro.papers.yucel.features:vote", "load"),
        settings=settings(
            "yucel", *YUCEL_VARIANTS, "settle", "sensitivity.settle", "skip_unreadable"
        ),
    script:
        "../../scripts/jobs/learn_settings.py"


rule yucel_recurrence_features:
    input:
        features="results/yucel/{dataset}/embedding/{batch}",
        learned="results/yucel/{dataset}/embedding/vote.json",
    output:
        directory("results/yucel/{dataset}/recurrence/{batch}"),
    log:
        "logs/yucel/{dataset}/recurrence/{batch}.log",
    group:
        group_of("second_pass", "yucel")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(600),
        runtime=allow(10),
    params:
        step=step("eegrepro.papers.yucel.features:second_pass", "job"),
        settings=settings("yucel", *YUCEL_VARIANTS, "max_lag", "seed"),
    script:
        "../../scripts/jobs/extend_features.py"
