rule claims:
    input:
        **{name: f"results/{name}.csv" for name in [*DOMAIN_TABLES, "eigenvalues", "cost"]},
        code=code("experiments/claims.py"),
    output:
        table=report("results/claims.csv", category="Tables"),
        markdown="results/claims.md",
    log:
        "logs/claims.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
    script:
        "../../experiments/claims.py"
