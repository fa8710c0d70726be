"""Mail is optional: every link that it carries can also be passed on by hand."""

import logging

from django.conf import settings
from django.core.mail import send_mail

logger = logging.getLogger(__name__)


def is_set_up() -> bool:
    return settings.TANKBOOK.mail_url is not None


def send(address: str, subject: str, *paragraphs: str) -> bool:
    """Whether the mail server took it."""
    if not (address and is_set_up()):
        return False
    try:
        heading = f"{settings.TANKBOOK.site_name}: {subject}"
        send_mail(heading, "\n\n".join(paragraphs) + "\n", None, [address])
    except OSError as fault:
        logger.error("Mail to %s was not sent: %s", address, fault)
        return False
    return True
