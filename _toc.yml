format: jb-book
root: book/intro
parts:
  - caption: Start
    chapters:
      - file: book/problem
  - caption: The paper
    chapters:
      - file: book/algorithm
      - file: book/contraction
      - file: book/potential
      - file: book/regret_bound
  - caption: Reference
    chapters:
      - file: book/claims
      - file: book/notation
      - file: book/api
      - file: book/benchmarks
      - file: book/contributing
      - file: book/bibliography
