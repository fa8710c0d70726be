"""The licences that data are commonly published under, by their SPDX identifiers."""

import re
from dataclasses import dataclass
from typing import Self

_NAMES = {
    "CC0-1.0": "Creative Commons Zero v1.0 Universal",
    "CC-BY-3.0": "Creative Commons Attribution 3.0 Unported",
    "CC-BY-4.0": "Creative Commons Attribution 4.0 International",
    "CC-BY-SA-4.0": "Creative Commons Attribution Share Alike 4.0 International",
    "CC-BY-ND-4.0": "Creative Commons Attribution No Derivatives 4.0 International",
    "CC-BY-NC-4.0": "Creative Commons Attribution Non Commercial 4.0 International",
    "CC-BY-NC-SA-4.0": "Creative Commons Attribution Non Commercial Share Alike 4.0 International",
    "CC-BY-NC-ND-4.0": (
        "Creative Commons Attribution Non Commercial No Derivatives 4.0 International"
    ),
    "ODbL-1.0": "Open Data Commons Open Database License v1.0",
    "ODC-By-1.0": "Open Data Commons Attribution License v1.0",
    "PDDL-1.0": "Open Data Commons Public Domain Dedication & License 1.0",
    "OGL-UK-3.0": "Open Government Licence v3.0",
    "NLOD-2.0": "Norwegian Licence for Open Government Data (NLOD) 2.0",
    "MIT": "MIT License",
    "Apache-2.0": "Apache License 2.0",
    "BSD-3-Clause": 'BSD 3-Clause "New" or "Revised" License',
}


@dataclass(frozen=True)
class Licence:
    name: str
    spdx: str | None = None
    url: str | None = None

    @classmethod
    def of(cls, written: str) -> Self:
        """Terms that are not known are kept as they were written."""
        for spdx, name in _NAMES.items():
            if spdx.casefold() == written.replace(" ", "-").casefold():
                return cls(name, spdx, f"https://spdx.org/licenses/{spdx}.html")
        is_address = re.fullmatch(r"https?://[\w.-]+(/[\w./~%#?=&+-]*)?", written, re.ASCII)
        return cls(written, url=written if is_address else None)
