"""The errors that netaug raises on purpose."""


class NetaugError(Exception):
    """The base of netaug's errors. The message is written for the person who ran it."""


class InputError(NetaugError, ValueError):
    """A file, value or option cannot be used. The message names the cause and the remedy."""


class VerificationError(NetaugError):
    """A plan failed the independent check, so it was withheld. This is a bug in netaug."""
