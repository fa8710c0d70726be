"""Lines to paste that fetch a run. They hold nothing but ids, cleaned names and addresses."""

from django.urls import reverse

from archive.stored import StoredRun
from portal.explore.subjects import pinned


def snippets(run: StoredRun, site: str, *, is_public: bool) -> dict[str, str]:
    """By language. For a campaign that is not public, they take a token from ``TOKEN``."""
    names = [run.reference.campaign, pinned(run)]
    url = site + reverse("api:data", args=[*names, "nc"])
    file = f"{run.reference.campaign}-{run.id}-v{run.version}.nc"
    field = run.manifest.field
    variable = field.components[0] if field else run.manifest.channels[0].name
    read = f'values = ncread("{file}", "{variable}");'
    if is_public:
        dap = site + reverse("protocols:dap", args=names)
        return {
            "Python": f'import xarray\nrun = xarray.open_dataset("{dap}")',
            "MATLAB": f'websave("{file}", "{url}");\n{read}',
            "curl": f'curl --fail -C - -o {file} "{url}"',
        }
    return {
        "Python": (
            "import os, shutil, urllib.request, xarray\n"
            'headers = {"Authorization": "Bearer " + os.environ["TOKEN"]}\n'
            f'request = urllib.request.Request("{url}", headers=headers)\n'
            f'with urllib.request.urlopen(request) as sent, open("{file}", "wb") as file:\n'
            "    shutil.copyfileobj(sent, file)\n"
            f'run = xarray.open_dataset("{file}")'
        ),
        "MATLAB": (
            'headers = ["Authorization", "Bearer " + getenv("TOKEN")];\n'
            'options = weboptions("HeaderFields", headers);\n'
            f'websave("{file}", "{url}", options);\n{read}'
        ),
        "curl": f'curl --fail -C - -H "Authorization: Bearer $TOKEN" -o {file} "{url}"',
    }
