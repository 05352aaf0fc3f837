"""Sizes far above real use. Input past one is refused before memory is taken for it."""

from eegrepro.errors import InputError

LIMITS = {
    "channels": 2048,
    "seconds": 30 * 24 * 3600,
    "samples a second": 100_000,
    "rows": 100_000,
    "bytes of table": 64 * 2**20,
    "bytes in one data record": 256 * 2**20,
    "bytes of text or unpacked data": 2**30,
}


def check_limit(source: object, quantity: str, amount: float) -> None:
    if amount > LIMITS[quantity]:
        raise InputError(
            f"{source}: {amount:,.0f} {quantity} is past the limit of {LIMITS[quantity]:,}"
        )
