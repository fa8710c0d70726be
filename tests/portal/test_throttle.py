import pytest
from django.utils import timezone

from portal import throttle
from portal.actors import Actor, address_of
from portal.errors import refused
from portal.models import Tally
from portal.refusals import TooOftenError


def test_anonymous_analysis_is_limited_by_address_and_accounts_are_not(world, rf):
    world.configure(anonymous_analyses=3)
    visitor = Actor(address="192.0.2.1")
    throttle.limit_analysis(visitor, cost=2)
    throttle.limit_analysis(visitor)
    with pytest.raises(TooOftenError) as raised:
        throttle.limit_analysis(visitor)
    response = refused(rf.get("/api/v1/x"), raised.value)
    assert response.status_code == 429
    assert 0 < int(response["Retry-After"]) <= 60
    throttle.limit_analysis(Actor(address="192.0.2.2"))
    throttle.limit_analysis(Actor(world.users["reader"], address="192.0.2.1"), cost=100)
    Tally.objects.update(expires=timezone.now())
    throttle.limit_analysis(visitor, cost=3)


def test_an_ipv6_network_counts_as_one():
    assert throttle.network_of("2001:db8::1") == throttle.network_of("2001:db8::2")
    assert throttle.network_of("2001:db8::1") != throttle.network_of("2001:db8:0:1::1")
    assert throttle.network_of("::ffff:192.0.2.1") == "192.0.2.1"


@pytest.mark.parametrize(("proxies", "address"), [(0, "127.0.0.1"), (1, "192.0.2.2")])
def test_a_visitor_cannot_choose_their_address(world, rf, proxies, address):
    world.configure(proxies=proxies)
    assert address_of(rf.get("/", headers={"X-Forwarded-For": "192.0.2.1, 192.0.2.2"})) == address
