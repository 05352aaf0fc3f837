# Python comes from conda-forge, and pip installs the versions that requirements.txt pins.
# Recent conda takes `nodefaults` for the name of a channel, and fails.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
