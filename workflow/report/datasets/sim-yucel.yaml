title: Simulated cohort for Yücel and Özgüler
credit: Generated from the seed; three groups that differ only in the strength of their gamma activity.
caveats: []
