"""The site, for any WSGI server."""

from django.core.handlers.wsgi import WSGIHandler

from portal.startup import set_up

set_up()
application = WSGIHandler()
