site_name: hfs
site_description: Scheduling hybrid flow shops
strict: true
# So that the pages also open from a folder, with no server. Only the search needs one.
use_directory_urls: false
exclude_docs: "*.py"
hooks: [docs/outside_pages.py, docs/reference.py]
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

markdown_extensions: [pymdownx.highlight, pymdownx.superfences, toc: {permalink: true}]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            preload_modules: [hfs_cli, hfs_core, hfs_formats, hfs_replan, hfs_views]
            docstring_style: numpy
            docstring_options: {warnings: false}
            filters: ["!^_"]
            group_by_category: false
            heading_level: 1
            members_order: source
            show_root_heading: true
            show_source: false
            show_if_no_docstring: true

nav:
  - Start: index.md
  - Guides: [plan-a-factory.md, compare-heuristics.md, tutorial.md]
  - Planning: [order-books.md, spreadsheets.md, plans.md, charts.md, replanning.md]
  - Shops: [concepts.md, rules.md, objectives.md, fronts.md, plants.md]
  - Heuristics: [heuristics.md, search.md, cpsat.md, experiments.md, testbeds.md, learning.md, study.md, performance.md]
  - Plugins: [hooks.md, constraints.md, write-a-search.md, compiled.md, architecture.md, contributing.md]
  - Look-up: [install.md, formats.md, python.md]
  - Reference: [commands.md, installed.md, examples.md, api.md]
