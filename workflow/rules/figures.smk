include: "redrawing.smk"


# A study's figures are one job, which imports once. A file that is asked for alone is drawn alone.
# Both rules have the same input, params and script line, so neither redraws what the other drew.
for paper, package in catalogue.PAPERS.items():

    rule:
        name:
            f"{paper}_figures"
        input:
            unless_asked_singly,
            partial(tables_to_draw, paper),
        output:
            kept_if_outdated(figure_outputs(paper), paper),
        log:
            f"logs/{paper}/{{dataset}}/figures.log",
        group:
            "tables"
        conda:
            ENVIRONMENT
        threads: 2
        resources:
            mem_mb=allow(1000),
            runtime=allow(10),
        params:
            step=step(f"{package}.figures", "draw"),
            style=plan.config["figures"],
        script:
            "../../scripts/jobs/draw_figures.py"

    if not internals.prefer_rule(workflow, f"{paper}_figures", over=f"{paper}_one_figure"):
        continue

    rule:
        name:
            f"{paper}_one_figure"
        input:
            check_figure,
            partial(tables_to_draw, paper),
        output:
            kept_if_outdated(["results/{paper}/{dataset}/figures/{figure}.{format}"], paper),
        log:
            "logs/{paper}/{dataset}/figures/{figure}.{format}.log",
        wildcard_constraints:
            paper=paper,
            format=FIGURE_FORMATS,
        localrule: True
        conda:
            ENVIRONMENT
        params:
            step=step(f"{package}.figures", "draw"),
            style=plan.config["figures"],
        script:
            "../../scripts/jobs/draw_figures.py"


rule findings_figures:
    input:
        unless_asked_singly,
        reference_tables(),
    output:
        findings_files(),
    log:
        "logs/findings/figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 8
    params:
        code=figures_code(),
        style=plan.config["figures"],
    script:
        "../../scripts/jobs/draw_figures.py"


rule one_findings_figure:
    input:
        check_figure,
        check_kept,
        reference_tables(),
    output:
        "results/findings/{paper}/{dataset}/figures/{figure}.{format}",
    log:
        "logs/findings/{paper}/{dataset}/{figure}.{format}.log",
    wildcard_constraints:
        paper="|".join(catalogue.PAPERS),
        format=FIGURE_FORMATS,
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=figures_code(),
        style=plan.config["figures"],
    script:
        "../../scripts/jobs/draw_figures.py"


ruleorder: findings_figures > one_findings_figure
