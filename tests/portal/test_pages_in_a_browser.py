from tests.portal.support.browsing import check_page


def test_home(visit):
    page = visit("owner")
    page.goto("/")
    check_page(page)
