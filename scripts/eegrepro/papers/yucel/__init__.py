"""Yücel and Özgüler: the recurrence rate of the gamma subband."""
