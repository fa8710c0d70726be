"""gunicorn, on a socket that is already open."""

import socket
from typing import Any

from gunicorn.app.base import BaseApplication


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, application: Any, options: dict[str, Any]) -> None:
        self._application, self._options = application, options
        super().__init__()

    def load_config(self) -> None:
        for name in self._options.keys() & self.cfg.settings.keys():
            self.cfg.set(name, self._options[name])

    def load(self) -> Any:
        return self._application


def run(listener: socket.socket, application: Any, options: dict[str, Any]) -> None:
    _Server(application, {"bind": f"fd://{listener.detach()}", **options}).run()
