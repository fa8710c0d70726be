"""The pages of a run: its plot and analyses, its history, and its tombstone."""

import math
from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from archive.exports import stored_netcdf
from archive.stored import StoredRun
from formats.facts import MANDATORY
from formats.manifest import ChannelRecord
from portal import access, headers, index
from portal.access import Permit
from portal.actors import actor_of
from portal.deposit.wording import for_page
from portal.explore import history, questions, run_table
from portal.explore.controls import controls
from portal.explore.field_runs import uniform_control, uniform_runs
from portal.explore.parameters import as_query, read_query
from portal.explore.subjects import pinned, tombstone
from portal.explore.templatetags.explore import instant
from portal.explore.windows import NewWindow, store_window
from portal.models import Role
from portal.paging import page_of
from reporting import display

_SET_BY_THE_PLOT = ("channel", "window")
_MOST_REPEATS = 40
_TAKES_UNIFORM = "field-uncertainty"


@require_safe
def explorer(request: HttpRequest, campaign: str, run: str) -> HttpResponse:
    """The query holds the whole view: channel, window, view, with, analysis and its parameters."""
    permit = access.permit(actor_of(request), campaign)
    stored = permit.run(run)
    if last := tombstone(permit, stored):
        return _gone(request, permit, last)
    manifest, uniform = stored.manifest, uniform_runs(permit, stored)
    context = {
        **_frame(permit, run, stored, "Plot and analyses"),
        **_analyses(request.GET, stored, uniform),
        "channels": _labels(manifest.channels),
        "channel": _first_shown(permit, stored, request.GET.get("channel")),
        "repeats": _repeats(permit, stored, request.GET, uniform),
        "beside_maps": as_query({"channel": [each.name for each in manifest.channels[1:]]}),
        "neighbours": _neighbours(permit, stored),
        "limits": _limits(stored),
        "stated": [(key.capitalize(), getattr(manifest.facts, key)) for key in MANDATORY[1:]],
        "netcdf": stored_netcdf(stored),
        "warnings": for_page(each for each in manifest.findings if each.severity != "note"),
        "notes": for_page(each for each in manifest.findings if each.severity == "note"),
    }
    response = render(request, "explore/run.html", context)
    response["Content-Security-Policy"] = headers.page_policy(style_src="'self' 'unsafe-inline'")
    return response


@require_safe
def versions(request: HttpRequest, campaign: str, run: str) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign)
    stored = permit.run(run)
    if last := tombstone(permit, stored):
        return _gone(request, permit, last)
    page = page_of(request, history.newest_first(stored))
    revisions = [history.revision(permit, stored, number) for number in page]
    context = {**_frame(permit, run, stored, "History"), "page": page, "revisions": revisions}
    return render(request, "explore/run_history.html", context)


@require_POST
def window(request: HttpRequest, campaign: str, run: str) -> HttpResponse:
    permit = access.permit(actor_of(request), campaign, Role.EDITOR)
    view = {key: request.POST.get(key) for key in ("channel", "analysis")}
    wanted = read_query(NewWindow, request.POST, besides=["csrfmiddlewaretoken", *view])
    stored = store_window(permit, run, wanted)
    span = " to ".join(map(instant, wanted.window))
    messages.success(request, f"Version {stored.version} of {stored.id} has the window {span} s.")
    return redirect(reverse("explore:run", args=[permit.id, stored.id]) + as_query(view))


def _gone(request: HttpRequest, permit: Permit, last: StoredRun) -> HttpResponse:
    return render(request, "explore/tombstone.html", {"permit": permit, "run": last}, status=410)


def _frame(permit: Permit, name: str, run: StoredRun, tab: str) -> dict[str, Any]:
    return {
        "permit": permit,
        "name": name,
        "run": run,
        "pinned": pinned(run),
        "facts": run.manifest.facts,
        "is_newest": run.version == len(run.history),
        "tab": tab,
    }


def _analyses(query: QueryDict, run: StoredRun, uniform: Sequence[str]) -> dict[str, Any]:
    offered, labels = questions.for_run(run), _labels(run.manifest.channels)
    chosen = next((each for each in offered if each.name == query.get("analysis")), offered[0])
    forms = []
    for each in offered:
        given = query if each is chosen else QueryDict()
        own = controls(each.parameters, each.name, given, channels=labels, without=_SET_BY_THE_PLOT)
        if uniform and each.name == _TAKES_UNIFORM:
            own.insert(0, uniform_control(uniform, given))
        forms.append((each, own))
    return {"forms": forms, "chosen": chosen}


def _labels(channels: Sequence[ChannelRecord]) -> dict[str, str]:
    def label(channel: ChannelRecord) -> str:
        name = channel.name if channel.calibrated_from else channel.original_name or channel.name
        words = channel.long_name or name
        is_name = words.casefold() == name.casefold().replace("_", " ") or words == name
        return display.labelled(words if is_name else f"{name}: {words}", channel.units)

    return {channel.name: label(channel) for channel in channels}


def _first_shown(permit: Permit, run: StoredRun, asked: str | None) -> str:
    """The channel that was asked for, or else the first that a result is made from."""
    if asked:
        return run.recording.find(asked)[1].name
    channels = run.manifest.channels
    names = {c.original_name: c.name for c in channels} | {c.name: c.name for c in channels}
    results = permit.campaign.description.results.values()
    used = (given.channel or "" for result in results for given in result.inputs.values())
    return next((names[name] for name in used if name in names), channels[0].name)


def _repeats(
    permit: Permit, run: StoredRun, query: QueryDict, uniform: Sequence[str]
) -> list[dict[str, Any]]:
    """Its repeats, and whatever other runs the link names."""
    own_control = uniform if query.get("analysis") == _TAKES_UNIFORM else ()
    named = [name for name in questions.names_with(query) if name not in own_control]
    found = {entry.name: entry for entry in run_table.repeats_of(permit, run)[:_MOST_REPEATS]}
    return [
        {"name": name, "chosen": name in named, "excluded": entry and entry.facts.exclude}
        for name, entry in (dict.fromkeys([*found, *named]) | found).items()
    ]


def _neighbours(permit: Permit, run: StoredRun) -> dict[str, str | None]:
    runs = index.runs(permit.id).filter(withdrawn="")
    here = runs.filter(name=run.id).values_list("sort_key", flat=True).first() or ""
    names = runs.values_list("name", flat=True)
    before = names.filter(Q(sort_key__lt=here) | Q(name__lt=run.id), sort_key__lte=here)
    after = names.filter(Q(sort_key__gt=here) | Q(name__gt=run.id), sort_key__gte=here)
    return {"Previous": before.last(), "Next": after.first()}


def _limits(run: StoredRun) -> dict[str, Any]:
    """For the plot's script, in seconds; where there is no time, samples count from zero."""
    timings, facts = [axis.timing for axis in run.manifest.axes], run.manifest.facts
    step = min(1 / (timing.rate or 1) for timing in timings)
    ends = (each.samples - 1 if each.end is None else each.end for each in timings)
    scale = 10 ** max(1 - math.floor(math.log10(step)), 0)  # Rounded outwards, within a step.
    first = math.floor(min(timing.start or 0 for timing in timings) * scale) / scale
    last = math.ceil(max(ends) * scale) / scale
    start, end = facts.window
    return {
        "record": [first, last],
        "window": [first if start is None else start, last if end is None else end],
        "hasWindow": facts.window != (None, None),
        "step": step,
        "hasTime": timings[0].end is not None,
    }
