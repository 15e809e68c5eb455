"""The assumptions that are one value each, a file to a topic. Their keys are public names.

No file may share a name with an assumption. They turn the formatter off, since one
declaration to a paragraph reads better than one argument to a line.
"""

# Workbooks list the topics in this order.
# ruff: noqa: F403, I001
from .study import *
from .plant import *
from .costs import *
from .exchange import *
from .tax import *
from .financing import *
from .country import *
from .rooftop import *
from .supply import *
from .portfolio import *
from .settings import *
from .topics import CATALOGUE as CATALOGUE
