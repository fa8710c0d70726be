"""The addresses of these pages."""

from django.urls import path

from portal.deposit import new_campaign, pages, plan_page
from portal.deposit.editing import pages as editing
from portal.deposit.editing import preview

app_name = "deposit"
urlpatterns = [
    path("deposit/", pages.start, name="start"),
    path("deposit/new-campaign/", new_campaign.new_campaign, name="new-campaign"),
    path("deposit/<uuid:deposit>/", pages.deposit, name="deposit"),
    path("deposit/<uuid:deposit>/files/<str:row>/", pages.reading, name="reading"),
    path("plan/", plan_page.plan, name="plan"),
    path("plan/runs.csv", plan_page.run_log, name="plan-log"),
    path("campaigns/<str:campaign>/deposit/", pages.start, name="add-runs"),
    path("campaigns/<str:campaign>/edit/<str:section>/", editing.section, name="edit"),
    path("campaigns/<str:campaign>/edit/report/preview/", preview.of_text, name="preview"),
    path("jobs/<uuid:job_id>/preview/", preview.of_job, name="preview-job"),
    path("campaigns/<str:campaign>/runs/<str:run>/edit/", editing.run, name="edit-run"),
]
