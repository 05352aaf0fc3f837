# Python comes from conda-forge, and pip installs the versions that requirements.txt pins.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
