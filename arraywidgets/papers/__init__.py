"""Four papers on array synthesis: their problems, settings and designs, and an audit of them.

The public names are those in ``__init__.pyi``. docs/papers.md defines each problem.
"""

import lazy_loader as _lazy_loader

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
