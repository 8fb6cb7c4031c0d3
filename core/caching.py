"""A `cached_property` that keeps no visitor waiting for another.

That of Python 3.11 has one lock for all instances of a class. While one visitor's `Analysis` fitted its
model, no other's could look up its own. Python 3.12 has dropped the lock.
"""

import functools
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            value = instance.__dict__[self.attrname] = self.func(instance)
            return value


__all__ = ["cached_property"]
