# The dependencies of pyproject.toml with its `workflow` extra; a test keeps the two in step.
name: lemniscatic
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - cssselect2>=0.7
  - jinja2>=3.1
  - matplotlib>=3.9
  - mpmath>=1.3
  - numba>=0.61
  - numpy>=2.0
  - psutil>=6.0
  - pydantic>=2.7
  - pyyaml>=6.0
  - rich>=13.7
  - scipy>=1.14
  - shapely>=2.1
  - threadpoolctl>=3.5
  - tinycss2>=1.3
  - pip
  - pip:
      - pandas>=3.1
      - snakemake>=9.10
      - svgelements>=1.9
      - typer>=0.29
      - fmm2dpy==0.0.5; python_version < '3.12' and sys_platform == 'linux' and platform_machine == 'x86_64'
