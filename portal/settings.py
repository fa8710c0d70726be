"""Django's settings, derived from `portal.environment`."""

import hashlib
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import dj_database_url

from archive.home import Home
from portal.environment import Environment, kept_secret_key

TANKBOOK = Environment.read()
HOME = Home.default()
HOME.create()

DEBUG = TANKBOOK.debug
SECRET_KEY = TANKBOOK.secret_key or kept_secret_key(HOME)
ALLOWED_HOSTS = TANKBOOK.hosts
ROOT_URLCONF = "portal.urls"
TIME_ZONE = "UTC"
USE_I18N = False

INSTALLED_APPS = [
    "portal",
    "portal.deposit",
    "portal.explore",
    "portal.protocols",
    "portal.releases",
    "portal.search",
    "portal.validation",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_htmx",
    "ninja",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "portal.headers.protective_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "portal.large_forms.LargeFormMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "portal.errors.RefusalMiddleware",
    "portal.nul.NulMiddleware",
]

_SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": HOME.path / "portal.sqlite3",
    "CONN_MAX_AGE": 60,
    # A transaction that takes the write lock at once waits for its turn instead of failing.
    "OPTIONS": {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL",
    },
}
DATABASES: dict[str, Any] = {"default": _SQLITE}
if TANKBOOK.database_url:
    # A kept connection is tried before it is used, so the site outlives a restart of the database.
    _server = dj_database_url.parse(TANKBOOK.database_url, conn_max_age=60, conn_health_checks=True)
    _server["OPTIONS"] = {"connect_timeout": 10, **_server.get("OPTIONS", {})}
    DATABASES["default"] = _server
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.contrib.humanize.templatetags.humanize",
                "django.templatetags.static",
                "django_htmx.templatetags.django_htmx",
                "portal.templatetags.portal",
            ],
        },
    }
]
# The editors of a real campaign have thousands of fields.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_NUMBER_FILES = 1000
FORM_RENDERER = "portal.forms.Renderer"
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

_plotly = find_spec("plotly")
STATIC_URL = "/static/"
STATICFILES_DIRS = (
    [("plotly", Path(str(_plotly.origin)).parent / "package_data")] if _plotly else []
)
WHITENOISE_USE_FINDERS = True

AUTH_USER_MODEL = "portal.User"
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator", "OPTIONS": options}
    for name, options in (
        ("MinimumLength", {"min_length": 10}),
        ("UserAttributeSimilarity", {}),
        ("CommonPassword", {}),
        ("NumericPassword", {}),
    )
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"
PASSWORD_RESET_TIMEOUT = 24 * 3600
CSRF_FAILURE_VIEW = "portal.errors.stale_form"
CSRF_TRUSTED_ORIGINS = [TANKBOOK.url] if TANKBOOK.url else []
# Cookies ignore the port, so the demo and a real archive on one host need different names.
SESSION_COOKIE_NAME = f"tankbook-{hashlib.sha256(SECRET_KEY.encode()).hexdigest()[:8]}"

if TANKBOOK.is_production:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = urlsplit(str(TANKBOOK.url)).netloc
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

if TANKBOOK.mail_url:
    _mail = urlsplit(TANKBOOK.mail_url)
    EMAIL_HOST = _mail.hostname
    EMAIL_PORT = _mail.port or {"smtp": 25, "smtps": 465, "smtp+starttls": 587}[_mail.scheme]
    EMAIL_HOST_USER = unquote(_mail.username or "")
    EMAIL_HOST_PASSWORD = unquote(_mail.password or "")
    EMAIL_USE_SSL, EMAIL_USE_TLS = _mail.scheme == "smtps", _mail.scheme == "smtp+starttls"
    EMAIL_TIMEOUT = 15
    DEFAULT_FROM_EMAIL = TANKBOOK.mail_from or f"tankbook@{urlsplit(str(TANKBOOK.url)).hostname}"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "portal.logs.Discreet",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "loggers": {
        "django": {"handlers": ["stderr"], "level": "ERROR"},
        "huey": {"handlers": ["stderr"], "level": "WARNING"},
        "portal": {"handlers": ["stderr"], "level": "INFO"},
    },
}
