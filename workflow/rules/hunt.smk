# The search for silently wrong answers. Its quick part is a test.

HUNT_SEEDS = 3000
HUNT_BLOCKS = [f"{k}_{min(k + 250, HUNT_SEEDS)}" for k in range(0, HUNT_SEEDS, 250)]
HUNT_CODE = SOLVER + code("experiments/hunt/*.py", "experiments/studies/shapes.py")


rule hunt:
    input:
        promises="results/hunt/promises.csv",
    output:
        touch("results/hunt/kept"),
    log:
        "logs/hunt.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
    script:
        "../../experiments/hunt/tabulate.py"


rule hunt_block:
    input:
        code=HUNT_CODE,
    output:
        trials=r"results/hunt/blocks/{first,\d+}_{stop,\d+}.csv",
    log:
        "logs/hunt_block/{first}_{stop}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
    params:
        seeds=lambda wildcards: range(int(wildcards.first), int(wildcards.stop)),
    script:
        "../../experiments/hunt/tabulate.py"


rule count_hunt:
    input:
        parts=expand("results/hunt/blocks/{block}.csv", block=HUNT_BLOCKS),
    output:
        trials="results/hunt/trials.csv",
        outcomes="results/hunt/outcomes.csv",
        promises="results/hunt/promises.csv",
    log:
        "logs/count_hunt.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=400,
    script:
        "../../experiments/hunt/tabulate.py"
