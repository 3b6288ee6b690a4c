site_name: exactmo
site_dir: build/site
theme:
  name: readthedocs
  highlightjs: false
hooks: [scripts/manual.py]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: README.md
  - Using it:
      - docs/commands.md
      - docs/planning.md
      - docs/instance-files.md
      - docs/real-shops.md
      - docs/model-files.md
      - docs/result-files.md
      - docs/choosing.md
      - docs/validate-your-heuristic.md
      - docs/certify-and-assess.md
      - docs/proofs.md
      - docs/compare.md
      - docs/python.md
      - docs/methods.md
      - docs/three-objectives.md
      - docs/long-runs.md
      - docs/cluster.md
      - docs/heuristics.md
      - docs/backends.md
      - docs/your-own-problem.md
      - docs/reference.md
  - Figures:
      - docs/benchmarks.md
      - instances/README.md
  - Working on it:
      - docs/contributing.md
      - docs/architecture.md
      - docs/bounds.md
      - docs/real-shop-bounds.md
      - docs/depth-first.md
      - docs/adding-a-bound.md
      - docs/building.md

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [scripts/manual.py]
            docstring_options: {warn_missing_types: false}
            show_root_toc_entry: false
            show_source: false
            show_bases: false
            merge_init_into_class: true
            docstring_section_style: list
            filters: ["!^_"]
