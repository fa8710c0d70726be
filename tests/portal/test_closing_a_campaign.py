"""What a visitor saw while a campaign was public is gone from the moment it is closed."""

from tests.portal.support.synthetic import PUBLIC, TITLES

API = f"/api/v1/campaigns/{PUBLIC}"
SEEN = (
    f"/campaigns/{PUBLIC}@v1/",
    f"/dap/{PUBLIC}/r1@v1.das",
    f"{API}@v1/campaign.yaml",
    f"{API}@v1/attachments/notes.txt",
    f"{API}/runs/r1@v1/data.nc",
    f"{API}/runs/r1/trace?channel=drag",
    f"{API}/runs/r1/analyses/convergence?channel=drag",
)
LISTS = ("/", "/api/v1/campaigns", "/api/v1/search?q=synthetic", "/search/", "/sitemap.xml")


def test_old_versions_cached_results_jobs_and_lists_close_with_it(world):
    visitor = world.client()
    tags = {}
    for url in SEEN:
        response = visitor.get(url)
        assert response.status_code == 200, url
        tags[url] = response.get("ETag", "*")
        assert response.getvalue()
    job = visitor.get(f"{API}/report.pdf", headers={"Prefer": "wait=0"})["Location"]
    assert visitor.get(job).status_code == 200
    closing = (f"{API}/visibility", {"visibility": "private"}, "application/json")
    assert world.script("editor").put(*closing).status_code == 403
    assert world.script("owner").put(*closing).status_code == 200
    for client in (visitor, world.client("outsider")):
        assert client.get(job).status_code == 404
        for url, tag in tags.items():
            assert client.get(url, headers={"If-None-Match": tag}).status_code == 404, url
        for url in LISTS:
            response = client.get(url)
            assert response.status_code == 200, url
            assert PUBLIC not in response.text
            assert TITLES[PUBLIC] not in response.text
