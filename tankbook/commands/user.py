"""``tankbook user``."""

import sys

import click

from portal.keys import new_password
from portal.startup import start
from tankbook import terminal
from tankbook.flags import json_flag

_password_flag = click.option(
    "--password-stdin",
    is_flag=True,
    help="Read the password from standard input. Otherwise one is generated and printed.",
)


@click.group("user")
def command() -> None:
    """Create and manage the portal's accounts."""


@command.command("add")
@click.argument("username")
@click.option("--name", default="", help="The full name, for the archive's history.")
@click.option("--email", default="", help="Where a link to reset the password may be sent.")
@click.option("--admin", is_flag=True, help="An administrator, who sees every campaign.")
@_password_flag
def add(username: str, name: str, email: str, admin: bool, password_stdin: bool) -> None:
    """Create an account."""
    start()
    from portal.accounts import users  # It needs Django set up.

    password = _read_password() if password_stdin else new_password()
    users.add(username, password, name=name, email=email, administrator=admin)
    terminal.say(f"Created {'the administrator' if admin else 'the account'} {username}.")
    if not password_stdin:
        terminal.say(f"Password: {password}")


@command.command("reset")
@click.argument("username")
@_password_flag
def reset(username: str, password_stdin: bool) -> None:
    """Give an account a new password, end its sessions, and reopen it if it was closed."""
    start()
    from portal.accounts import users  # It needs Django set up.

    password = _read_password() if password_stdin else new_password()
    terminal.say(f"{users.reset(username, password).username} has a new password.")
    if not password_stdin:
        terminal.say(f"Password: {password}")


@command.command("list")
@json_flag
def list_accounts(as_json: bool) -> None:
    """List the accounts."""
    start()
    from portal.accounts import users  # It needs Django set up.

    accounts = [
        {
            "username": user.username,
            "name": user.name,
            "email": user.email,
            "administrator": user.is_staff,
            "open": user.is_active,
        }
        for user in users.everyone()
    ]
    if as_json:
        terminal.print_json(accounts)
    elif accounts:
        rows = ([_cell(value) for value in account.values()] for account in accounts)
        terminal.print_table(["Account", "Name", "Email", "Administrator", "Open"], rows)
    else:
        terminal.aside("There are no accounts. See tankbook user add -h.")


def _cell(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)


def _read_password() -> str:
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
    return sys.stdin.readline().rstrip("\r\n")
