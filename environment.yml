name: doublings
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - git
  - pip
  - pip:
      - charset-normalizer>=3.4
      - dvc>=3.67,<4
      - filelock>=3.16
      - jinja2>=3.1
      - matplotlib>=3.10
      - numpy>=2.2
      - pandas>=3.0
      - pandera>=0.36
      - pint>=0.25
      - pyarrow>=20
      - pydantic>=2.11
      - python-calamine>=0.10
      - rich>=14
      - ruamel-yaml>=0.18
      - scipy>=1.15
      - snakemake>=9.27,<10
      - snakemake-executor-plugin-slurm>=2
      - typer>=0.29
      - xlsxwriter>=3.2
