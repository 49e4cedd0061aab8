site_name: pyrecover
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            show_source: false
            show_root_toc_entry: false
            members_order: alphabetical
            filters: ["!^_"]
nav:
  - index.md
  - Tutorials: [study.md, research.md, maintaining.md]
  - For a study: [formats.md, explorer.md, assumptions.md, advice.md, estimation.md, unrecovered.md]
  - For research: [batch.md, orders.md, own-work.md, calculus.md, refutation.md, proofs.md, completeness.md, encodings.md]
  - Reference: [glossary.md, results.md, api.md, signatures.md, performance.md, changelog.md]
