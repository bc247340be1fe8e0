"""The cards and pages. A new module here that defines VIEWS is found by name."""

import importlib
import pkgutil
from collections.abc import Callable
from typing import Any

from emg_dashboard.view import VIEWS
from emg_runtime.errors import explain


def load_views(warn: Callable[[str], Any]) -> None:
    """A view that cannot be imported is left out: Stop must still be served."""
    for module in pkgutil.iter_modules(__path__):
        try:
            VIEWS.extend(importlib.import_module(f"{__name__}.{module.name}").VIEWS)
        except Exception as error:
            warn(f"The view {module.name} is left out. {explain(error)}")
    VIEWS.sort(key=lambda view: view.order)
