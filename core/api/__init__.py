"""The public interface for notebooks and scripts. Its options are those of the command line.

Read `functions.py` first. `data.py`, `estimates.py` and `corrections.py` have what its functions give.
`frames.py` and `keywords.py` turn Python's values into a file and options, and `idle.py` finds the options
that have no effect.
"""

from .corrections import Corrections
from .estimates import Estimates
from .functions import apply, fit, read

__all__ = ["Corrections", "Estimates", "apply", "fit", "read"]
