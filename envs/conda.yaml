# For those who prefer conda: the same lock, on conda's Python.
name: kvn-plasma
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -r requirements.txt
