"""The operations of the API."""

from ninja import Router

router = Router()
