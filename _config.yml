title: Online Inverse Optimization
author: the oiolib contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "book/coursework"]

execute:
  # tools/execute.py runs the notebooks in parallel, and leaves them in this cache.
  execute_notebooks: cache
  timeout: 600

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  home_page_in_navbar: true

latex:
  use_jupyterbook_latex: false
  latex_engine: xelatex
  latex_documents:
    targetname: book.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_exercise
    - sphinx-mathjax-offline
  # Without this and the empty navbar, the theme shows two search boxes and a dead phone menu.
  recursive_update: true
  config:
    html_theme_options:
      navbar_persistent: []
    html_static_path: [book/_static]
    html_css_files: [book.css]
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_merge_streams: true
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    autodoc_typehints: none
    autodoc_member_order: bysource
    default_role: literal
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    # Sphinx cannot look up other packages' names without a network.
    nitpick_ignore_regex:
      - ["py:(class|exc|obj)", ".*"]
