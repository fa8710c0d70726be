"""The addresses of the sharing pages."""

from django.urls import path

from portal.sharing import pages

_SHARING = "campaigns/<campaign>/sharing"

urlpatterns = [
    path(f"{_SHARING}/", pages.show, name="sharing"),
    path(f"{_SHARING}/audit/", pages.trail, name="audit"),
    path(f"{_SHARING}/visibility/", pages.change_visibility, name="change-visibility"),
    path(f"{_SHARING}/roles/", pages.set_role, name="set-role"),
    path(f"{_SHARING}/roles/<username>/remove/", pages.remove_role, name="remove-role"),
    path(f"{_SHARING}/links/", pages.create_link, name="create-link"),
    path(f"{_SHARING}/links/<int:link_id>/revoke/", pages.revoke_link, name="revoke-link"),
    path("s/<secret>/", pages.follow_link, name="secret-link"),
]
