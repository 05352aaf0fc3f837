# The same versions as requirements.txt, for --software-deployment-method conda.
channels: [conda-forge, bioconda, nodefaults]
dependencies:
  - python=3.11
  - edfio=0.4.18
  - jinja2=3.1.6
  - jsonschema=4.26.0
  - lazy-loader=0.6
  - matplotlib-base=3.11.2
  - mne-base=1.13.2
  - numba=0.68.1
  - numpy=2.4.6
  - openpyxl=3.1.5
  - pandas=3.1.2
  - platformdirs=4.16.0
  - pooch=1.9.0
  - pygments=2.21.0
  - pywavelets=1.9.0
  - pyyaml=6.0.5
  - requests=2.34.2
  - scikit-learn=1.9.1
  - scipy=1.17.1
  - snakemake-minimal=9.27.2
  - snakemake-executor-plugin-slurm=2.8.0
  - threadpoolctl=3.8.0
  - tqdm=4.70.2
  - pip
  - pip:
      - timescoring==0.0.7
