"""The addresses of the protocols."""

from django.urls import path
from django.views.decorators.http import require_safe
from django.views.generic import TemplateView

from portal.protocols import crawling
from portal.protocols.dap.views import dataset
from portal.protocols.oai.views import repository

app_name = "protocols"

_api_docs = require_safe(TemplateView.as_view(template_name="protocols/api.html"))

urlpatterns = [
    path("dap/<campaign>/<run>", dataset, name="dap"),
    path("oai", repository, name="oai"),
    path("sitemap.xml", crawling.sitemap, name="sitemap"),
    path("robots.txt", crawling.robots),
    path("api/v1/docs", _api_docs, name="api-docs"),
]
