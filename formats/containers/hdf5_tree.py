"""Walking an HDF5 file without ever leaving it."""

from collections.abc import Iterator
from typing import Any

import h5py

from formats.containers.contents import Contents, Place

ELSEWHERE = "they are links to other files, which are never followed"


def is_elsewhere(node: Any) -> bool:
    return isinstance(node, h5py.Dataset) and bool(node.is_virtual or node.external)


def members(group: Any, place: Place, contents: Contents) -> Iterator[tuple[Place, Any]]:
    """What `group` itself holds. A soft link is a second name, and could lead through any link."""
    for name in group:
        inner, link = (*place, name), group.get(name, getlink=True)
        if isinstance(link, h5py.SoftLink) or not contents.enter(inner):
            continue
        if isinstance(link, h5py.HardLink) and not is_elsewhere(node := group[name]):
            yield inner, node
        else:
            contents.skip(inner, ELSEWHERE)


def stays_inside(file: Any) -> bool:
    """Whether no link or dataset anywhere in `file` refers to another file."""

    def leaves(name: str, link: Any) -> bool | None:
        if isinstance(link, h5py.HardLink):
            return is_elsewhere(file[name]) or None
        return not isinstance(link, h5py.SoftLink) or None

    return not file.visititems_links(leaves)
