"""How forms are drawn, and how a refusal is shown in one."""

from django.forms import BaseForm
from django.forms.renderers import DjangoTemplates
from django.http import HttpRequest, QueryDict

from formats.findings import RefusalError


class Renderer(DjangoTemplates):
    form_template_name = "portal/form.html"
    field_template_name = "portal/field.html"


def show_refusal(form: BaseForm, refusal: RefusalError) -> None:
    """Put each finding beside the field that its place or setting names, or else on top."""
    for finding in refusal.findings:
        field = next((key for key in (finding.place, finding.setting) if key in form.fields), None)
        form.add_error(field, finding.message if field else str(finding))


def posted(request: HttpRequest) -> QueryDict | None:
    """What to bind a form to. An empty POST is bound too, and so shows what is missing."""
    return request.POST if request.method == "POST" else None
