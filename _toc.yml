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
      - file: book/lower_bound
      - file: book/corruption
      - file: book/low_rank
      - file: book/convex
  - caption: Around the paper
    chapters:
      - file: book/rivals
      - file: book/revocable
      - file: book/sharper
      - file: book/your_data
  - caption: Reference
    chapters:
      - file: book/claims
      - file: book/notes
      - file: book/notation
      - file: book/api
      - file: book/benchmarks
      - file: book/instructors
      - file: book/contributing
      - file: book/bibliography
