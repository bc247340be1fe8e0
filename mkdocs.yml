# There is no `nav`: docs/site.py lists every page, in the order of the README's links.
site_name: myoros
site_dir: build/site
strict: true
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false}
exclude_docs: |
  site.py
  __pycache__/
hooks: [docs/site.py]
markdown_extensions: [tables, fenced_code]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [robot_bringup, emg_processing, emg_driver, emg_runtime, grasp_fsm]
          options:
            preload_modules: [emg_runtime, emg_driver, emg_processing, grasp_fsm]
            docstring_style: numpy
            docstring_options: {warnings: false}
            show_root_heading: true
            show_root_full_path: false
            show_source: false
