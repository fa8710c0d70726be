"""Keeping secrets out of the log, which names the address of every request that fails."""

import logging
import re

_SECRET_PATH = re.compile(r"(?<![\w.-])/(s|join|reset)/\S+")


class Discreet(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _SECRET_PATH.sub(r"/\1/…", super().format(record))
