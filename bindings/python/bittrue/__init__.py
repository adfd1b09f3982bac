"""A bit-exact LTE receiver model, and link and system simulators."""

from ._bittrue import VERSION as __version__
from ._bittrue import Design, design_names, scenario_names
from ._model import Model
from ._simulators import bler, sim

__all__ = ["Design", "Model", "__version__", "bler", "design_names", "scenario_names", "sim"]
