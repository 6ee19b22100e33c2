"""The errors that netaug raises on purpose.

A message names an option as Python spells it, in backticks: `budget`, or `islands='join'` with a
value. The command line respells those as its flags.
"""


class NetaugError(Exception):
    """The base of netaug's errors. The message is written for the person who ran it."""


class InputError(NetaugError, ValueError):
    """A file, value or option cannot be used. The message names the cause and the remedy."""


class VerificationError(NetaugError):
    """A plan failed the independent check, so it was withheld. This is a bug in netaug."""
