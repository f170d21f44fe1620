# For conda, and for Binder, which builds its image from this file.
name: eoq-book
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[book,test,lab]
