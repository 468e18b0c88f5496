"""The base class for what the page sends in its stores."""

from typing import Any, Self

from pydantic import BaseModel, ValidationError


class MalformedStore(Exception):
    """A store holds something that the page cannot have written. Any other error in a callback is our own."""


class StoreData(BaseModel):
    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        """Checks a store's data, and raises `MalformedStore` where pydantic would raise `ValidationError`."""
        try:
            return super().model_validate(obj, **options)
        except ValidationError as error:
            raise MalformedStore(f"The data is no {cls.__name__}.") from error
