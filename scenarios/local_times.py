"""From a local clock to the model's time."""

from ..model.times import DAY, utc_offset


def local_time(day: int, minute_of_day: int, zone: str) -> int:
    """When the clocks of `zone` show that minute of that day, which counts from 1970."""
    clock = day * DAY + minute_of_day
    return clock - utc_offset(clock - utc_offset(clock, zone), zone)
