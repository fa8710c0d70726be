"""Edits that are not saved yet. Each is kept, with its files, as a `Delivery` of its own."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import UploadedFile

from archive.ocfl.store import ConflictError
from formats.findings import Finding, RefusalError, error
from portal import access
from portal.deposit import deliveries, uploads
from portal.deposit.editing.editors import Editor, editor_for
from portal.deposit.editing.texts import Texts
from portal.deposit.models import Delivery
from portal.jobs.kinds import Work, job_kind


def find(editor: Editor) -> Delivery | None:
    actor = editor.permit.actor
    mine = Delivery.objects.filter(user=actor.user, campaign=editor.permit.id, closed=False)
    found = mine.filter(key=_key(editor)).first()
    return deliveries.find(actor, found.pk) if found else None


def was_saved(editor: Editor) -> bool:
    """True once, after a job has saved the draft."""
    mine = Delivery.objects.filter(user=editor.permit.actor.user, campaign=editor.permit.id)
    deleted, _ = mine.filter(key=_key(editor), closed=True, job__state="done").delete()
    return deleted > 0


def keep(
    editor: Editor,
    texts: Texts,
    version: int,
    reason: str,
    files: Mapping[str, "UploadedFile[bytes]"],
) -> Delivery:
    """`version` is the one that the form began from, and `files` are by their fields."""
    actor = editor.permit.actor
    draft = deliveries.begin(actor, editor.permit.id, _key(editor))
    with deliveries.changing(draft):
        draft.typed = {"texts": texts, "version": version, "reason": reason}
        draft.job = None
    for name, file in files.items():
        (upload,) = uploads.receive_whole(actor, draft, [file])
        deliveries.remember(draft, {"texts": draft.typed["texts"] | {name: upload.name}})
    return draft


def findings(draft: Delivery) -> list[Finding]:
    """Why the last attempt to save it failed."""
    kept = draft.job.findings if draft.job else draft.typed.get("findings", [])
    return [Finding(**each) for each in kept]


def save(editor: Editor, draft: Delivery) -> None:
    """Now, or in a job. A refusal stays with the draft, and is raised too."""
    try:
        _require_current(editor, draft)
        if editor.needs_worker(draft.typed["texts"], _files(draft)):
            deliveries.start(editor.permit.actor, draft, _save_job, "Saving", editor=editor.name)
        else:
            editor.save(draft.typed["texts"], _files(draft), draft.typed["reason"])
            deliveries.discard(draft)
    except RefusalError as refusal:
        deliveries.remember(draft, {"findings": [each.model_dump() for each in refusal.findings]})
        raise


@job_kind("edit")
def _save_job(work: Work) -> dict[str, Any]:
    draft = deliveries.find(work.actor, work.arguments["delivery"])
    if not draft.closed:
        editor = editor_for(access.permit(work.actor, draft.campaign), work.arguments["editor"])
        _require_current(editor, draft)
        editor.save(draft.typed["texts"], _files(draft), draft.typed["reason"])
        deliveries.close(draft)
    return {}


def _require_current(editor: Editor, draft: Delivery) -> None:
    """A change elsewhere in the description is no conflict."""
    began = draft.typed["version"]
    if editor.texts(editor.version) not in (editor.texts(began), draft.typed["texts"]):
        deliveries.remember(draft, {"version": editor.version})
        message = (
            f"This was changed while you were editing: you began from v{began}, and there is now "
            f"v{editor.version}. Look at the history. Saving again puts your text in its place."
        )
        raise ConflictError(error("conflict", message))


def _files(draft: Delivery) -> dict[str, Path]:
    return {upload.name: upload.path for upload in draft.uploads.all() if upload.is_complete}


def _key(editor: Editor) -> str:
    return f"edit {editor.name}"
