site_name: exactmo
site_dir: build/site
theme:
  name: readthedocs
  highlightjs: false
extra_css: [docs/manual.css]
hooks: [scripts/manual.py]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: README.md
  - Contents: docs/README.md
  - First steps:
      - docs/first-steps/installing.md
      - docs/first-steps/first-plan.md
      - docs/first-steps/first-front.md
  - Guides:
      - docs/guides/planning.md
      - docs/guides/replanning.md
      - docs/guides/real-shops.md
      - docs/guides/factories.md
      - docs/guides/parallel-machines.md
      - docs/guides/choosing.md
      - docs/guides/solving.md
      - docs/guides/three-objectives.md
      - docs/guides/long-runs.md
      - docs/guides/cluster.md
      - docs/guides/verifying.md
      - docs/guides/validate-your-heuristic.md
      - docs/guides/compare.md
      - docs/guides/python.md
      - docs/guides/your-own-problem.md
  - Reference:
      - docs/reference/commands.md
      - docs/reference/instance-files.md
      - docs/reference/rules.md
      - docs/reference/factories.md
      - docs/reference/model-files.md
      - docs/reference/result-files.md
      - docs/reference/certify-and-assess.md
      - docs/reference/heuristics.md
      - docs/reference/backends.md
      - docs/reference/python-api.md
      - docs/benchmarks.md
      - instances/README.md
      - docs/glossary.md
  - Explanation:
      - docs/explanation/methods.md
      - docs/explanation/bounds.md
      - docs/explanation/real-shop-bounds.md
      - docs/explanation/factories.md
      - docs/explanation/walks.md
      - docs/explanation/rules.md
      - docs/explanation/depth-first.md
      - docs/explanation/parallel-machines.md
      - docs/explanation/proofs.md
  - Development:
      - docs/contributing.md
      - docs/architecture.md
      - docs/development/adding-a-bound.md
      - docs/development/adding-a-constraint.md
      - docs/development/building.md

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
