rule plot_robustness:
    input:
        table="results/studies/robustness_{size}.csv",
        counts="results/studies/outcomes_{size}.csv",
        style=STYLE,
    output:
        figure("study_robustness_{size}"),
    log:
        "logs/plot/study_robustness_{size}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    script:
        "../scripts/plot_robustness.py"


rule plot_cantor:
    input:
        table="results/studies/cantor_{size}.csv",
        style=STYLE,
    output:
        figure("study_cantor_{size}"),
    log:
        "logs/plot/study_cantor_{size}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    script:
        "../scripts/plot_cantor.py"


rule plot_faber_walsh:
    input:
        norms="results/studies/faber_walsh_norms.csv",
        series="results/studies/faber_walsh_series.csv",
        style=STYLE,
    output:
        figure("study_faber_walsh"),
    log:
        "logs/plot/study_faber_walsh.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    script:
        "../scripts/plot_faber_walsh.py"


rule plot_spectra:
    input:
        eigenvalues="results/eigenvalues.csv",
        residuals="results/studies/gmres_residuals.csv",
        style=STYLE,
    output:
        figure("study_spectra"),
    log:
        "logs/plot/study_spectra.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    script:
        "../scripts/plot_spectra.py"


rule plot_gmres_growth:
    input:
        table="results/studies/gmres_growth.csv",
        fits="results/studies/gmres_growth_fits.csv",
        style=STYLE,
    output:
        figure("study_gmres_growth"),
    log:
        "logs/plot/study_gmres_growth.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    script:
        "../scripts/plot_gmres_growth.py"


rule plot_tolerance:
    input:
        table="results/studies/tolerance.csv",
        summary="results/studies/tolerance_gains.csv",
        style=STYLE,
    output:
        figure("study_tolerance"),
    log:
        "logs/plot/study_tolerance.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    script:
        "../scripts/plot_tolerance.py"


rule plot_newton_start:
    input:
        table="results/studies/newton_start.csv",
        style=STYLE,
    output:
        figure("study_newton_start"),
    log:
        "logs/plot/study_newton_start.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
    script:
        "../scripts/plot_newton_start.py"
