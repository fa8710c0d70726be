"""The editors' pages. Every post ends in a redirect, so that a reload shows the same again."""

from typing import Any
from urllib.parse import quote, urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from archive.templates import has_examples
from formats import units
from formats.findings import RefusalError
from portal import access, index
from portal.access import Permit
from portal.actors import actor_of
from portal.deposit import deliveries
from portal.deposit.editing import drafts
from portal.deposit.editing.editors import Editor, RunEditor, editor_for
from portal.deposit.editing.inputs import with_inputs
from portal.deposit.editing.nodes import form_of
from portal.deposit.editing.texts import cleaned, rearranged
from portal.deposit.pages import page_or_form
from portal.deposit.wording import for_page
from reporting.documents.missing import missing_text

_TITLES = {
    "description": "Description",
    "results": "Equations and uncertainty",
    "channels": "Channels",
    "calibrations": "Calibrations",
    "attachments": "Attachments",
    "plan": "Plan",
    "report": "Report text",
    "yaml": "All as YAML",
}
_NOT_TEXTS = ("csrfmiddlewaretoken", "action", "version", "reason")


@page_or_form
def section(request: HttpRequest, campaign: str, section: str) -> HttpResponse:
    editor = editor_for(access.permit(actor_of(request), campaign), section)
    if request.method == "POST":
        return _posted(request, editor)
    context = _context(request, editor) | {"sections": _TITLES, "title": _TITLES[section]}
    description = editor.permit.campaign.description
    if section == "report":
        context["missing"] = missing_text(description)
    if section == "plan" and description.plan:
        texts = editor.texts(editor.version).items()
        context["plan"] = urlencode({name.removeprefix("plan."): text for name, text in texts})
    context["has_examples"] = has_examples(description.results)
    return render(request, "deposit/edit_section.html", context)


@page_or_form
def run(request: HttpRequest, campaign: str, run: str) -> HttpResponse:
    editor = editor_for(access.permit(actor_of(request), campaign), f"runs/{run}")
    if request.method != "POST":
        return render(request, "deposit/edit_run.html", _context(request, editor))
    if request.POST.get("action") == "withdraw" and isinstance(editor, RunEditor):
        editor.withdraw(request.POST.get("reason", ""))
        messages.success(request, f"{editor.run.id} is withdrawn.")
        return redirect("explore:campaign", campaign)
    return _posted(request, editor)


def _posted(request: HttpRequest, editor: Editor) -> HttpResponse:
    posted = request.POST.dict()
    action = str(posted.get("action", "save"))
    if action == "discard":
        if draft := drafts.find(editor):
            deliveries.discard(draft)
        return redirect(request.path)
    texts = cleaned({name: str(text) for name, text in posted.items() if name not in _NOT_TEXTS})
    began = str(posted.get("version", ""))
    version = next((n for n in range(1, editor.version) if str(n) == began), editor.version)
    files = {name.removeprefix("file:"): file for name, file in request.FILES.dict().items()}
    reason = str(posted.get("reason", ""))
    draft = drafts.keep(editor, texts, version, reason, files)  # type: ignore[arg-type]
    if action == "keep":
        return HttpResponse(status=204)
    if action != "save":
        texts = draft.typed["texts"]
        texts, focus = with_inputs(texts, action, *_names(editor.permit)) or rearranged(
            texts, action
        )
        deliveries.remember(draft, {"texts": texts})
        return redirect(f"{request.path}?at={quote(focus)}")
    try:
        drafts.save(editor, draft)
    except RefusalError:
        return redirect(request.path)
    if not draft.is_busy:
        messages.success(request, "Saved.")
    return redirect(request.path)


def _context(request: HttpRequest, editor: Editor) -> dict[str, Any]:
    if drafts.was_saved(editor):
        messages.success(request, "Saved.")
    draft = drafts.find(editor)
    typed = draft.typed if draft else {}
    findings = for_page(drafts.findings(draft)) if draft else []
    texts = typed["texts"] if "texts" in typed else editor.texts(editor.version)
    channels, conditions = _names(editor.permit)
    return {
        "permit": editor.permit,
        "tab": "Edit",
        "editor": editor,
        "draft": draft,
        "form": form_of(editor.shape, texts, findings),
        "faults": len(findings),
        "version": typed.get("version", editor.version),
        "reason": typed.get("reason", ""),
        "channels": list(channels.items()),
        "conditions": list(conditions.items()),
    }


def _names(permit: Permit) -> tuple[dict[str, str], dict[str, str]]:
    """The channels and the conditions that a field may refer to, with their units."""
    channels: dict[str, str] = {}
    conditions: dict[str, str] = {}
    for entry in index.runs(permit.id).filter(withdrawn="", damage=""):
        channels |= {each["name"]: units.display(each.get("units")) for each in entry.channels}
        conditions |= {k: units.display(each.units) for k, each in entry.facts.conditions.items()}
    return channels, conditions
