# Each paper's target, and its two usual rules: <paper>_features and <paper>_tables.
#
# The `jobs` of a paper's about.yaml say which of the two it takes, with their settings and
# resources. A paper that needs other rules has them in a file of its own name in this folder.

for paper, package in catalogue.PAPERS.items():
    paper_jobs = catalogue.about(paper).get("jobs", {})

    rule:
        """The config's studies of this paper, or of this comparison of them."""
        name:
            paper
        input:
            partial(studies_of, paper),

    if "features" in paper_jobs:

        rule:
            """The features of one batch of recordings."""
            name:
                f"{paper}_features"
            input:
                unpack(batch_inputs),
            output:
                directory(f"results/{paper}/{{dataset}}/features/{{batch}}"),
            log:
                f"logs/{paper}/{{dataset}}/features/{{batch}}.log",
            group:
                group_of("features", paper)
            conda:
                ENVIRONMENT
            resources:
                mem_mb=allow(**paper_jobs["features"]["mem_mb"]),
                runtime=allow(**paper_jobs["features"]["runtime"]),
            params:
                step=step(f"{package}.features:extract", "extract"),
                settings=settings(paper, *paper_jobs["features"]["settings"]),
                batch=batch_of,
            script:
                "../../scripts/jobs/extract_features.py"

    if "tables" in paper_jobs:

        rule:
            """A study's tables and verdicts, from the features of all its recordings."""
            name:
                f"{paper}_tables"
            input:
                sheet=sheet,
                features=feature_folders(paper, *paper_jobs["tables"].get("passes", ["features"])),
            output:
                table_outputs(paper),
            log:
                f"logs/{paper}/{{dataset}}/tables.log",
            group:
                "tables"
            conda:
                ENVIRONMENT
            resources:
                mem_mb=allow(**paper_jobs["tables"]["mem_mb"]),
                runtime=allow(**paper_jobs["tables"]["runtime"]),
            params:
                step=step(f"{package}.analysis:analyse", "tabulate"),
                settings=settings(paper),
                about=about(paper),
            script:
                "../../scripts/jobs/compute_tables.py"

    if (ROOT / "workflow" / "rules" / f"{paper}.smk").exists():

        include: f"{paper}.smk"
