"""Sphinx's settings for `make docs`."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "site"))
# The tutorial calls the commands that are installed beside this Python.
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

project = html_title = "ipm"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
extensions += ["mathml", "repository", "sliders"]  # in site/

myst_enable_extensions = ["attrs_inline", "dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # the apostrophe in c'x is a transpose

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 600  # seconds for a cell, which may have to compile the kernels
nb_code_prompt_show = "Show the solution"  # of an exercise, which is a cell tagged hide-cell
nb_code_prompt_hide = "Hide the solution"

default_role = "literal"  # docstrings mark code as Markdown does
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["site/style.css"]
html_css_files = ["style.css"]
html_extra_path = ["../results/published"]
html_math_renderer = "mathml"
html_show_copyright = False
html_copy_source = False
html_show_search_summary = False  # it needs a server, and the site is opened as files
