"""The addresses of these pages, and of the fragments that they load."""

from django.urls import path

from portal.explore.pages import campaign, outcomes, reports, run

app_name = "explore"

_CAMPAIGN = "campaigns/<campaign>/"
_RUN = f"{_CAMPAIGN}runs/<run>/"

urlpatterns = [
    path(_CAMPAIGN, campaign.overview, name="campaign"),
    path(f"{_CAMPAIGN}results/", campaign.results, name="results"),
    path(f"{_CAMPAIGN}history/", campaign.versions, name="history"),
    path(f"{_CAMPAIGN}reports/", reports.reports, name="reports"),
    path(f"{_CAMPAIGN}reports/issue/", reports.issue, name="issue"),
    path(f"{_CAMPAIGN}outcomes/<name>/", outcomes.of_campaign, name="campaign-outcome"),
    path(f"{_CAMPAIGN}overview/results/", outcomes.one_result, name="one-result"),
    path(f"{_CAMPAIGN}overview/protocol/", outcomes.protocol, name="protocol"),
    path(f"{_CAMPAIGN}overview/plan/", outcomes.plan, name="plan"),
    path(_RUN, run.explorer, name="run"),
    path(f"{_RUN}history/", run.versions, name="run-history"),
    path(f"{_RUN}window/", run.window, name="window"),
    path(f"{_RUN}outcomes/<name>/", outcomes.of_run, name="run-outcome"),
]
