"""A list of checksums in the form of a pooch registry."""

from archive.releases.contents import Contents
from archive.stored import RUN_NC


def checksum_list(contents: Contents, site: str | None = None) -> str:
    """A line for each run: ``RUN.nc``, its SHA-512, and its fixed address if there is a `site`.

    A run that is not listed is named in a comment, with the reason.
    """
    remarks = [f"The runs of {contents.reference}", *(each.message for each in contents.findings)]
    lines = []
    for run in contents.runs:
        if run.has_own_netcdf:
            route = f"/api/v1/campaigns/{contents.campaign.id}/runs/{run.id}@v{run.version}/data.nc"
            address = f" {site}{route}" if site else ""
            lines.append(f"{run.id}.nc sha512:{run.files[RUN_NC].sha512}{address}\n")
        else:
            remarks.append(
                f"Run {run.id} shares its samples, and has no fixed file until released."
            )
    return "".join([*(f"# {' '.join(remark.split())}\n" for remark in remarks), *lines])
