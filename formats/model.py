"""The base of every metadata model."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, model_validator

ID_PATTERN = r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}"


class Model(BaseModel):
    """Frozen, strict about its keys, and documented by its attribute docstrings."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _empty_means_default(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        known = cls.model_fields
        return {key: value for key, value in given.items() if value is not None or key not in known}

    def stated(self) -> dict[str, Any]:
        """What differs from the defaults, as JSON. Validating it gives this model again."""
        return self.model_dump(mode="json", exclude_defaults=True)


def check_id(text: str) -> str:
    if not re.fullmatch(ID_PATTERN, text):
        raise ValueError(
            f'"{text}" cannot be an id. Use up to 64 letters, digits, dots, hyphens and '
            "underscores, beginning with a letter or digit."
        )
    return text


Id = Annotated[str, AfterValidator(check_id)]
