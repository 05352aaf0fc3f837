"""What the paper prints, to set beside our results. Nothing is fitted to it."""

from eegrepro.papers.tito.parameters import PARAMETERS

# The mean and SD of each classifier's accuracy, by its number.
_TABLE_3 = {
    6: (0.86, 0.19),
    9: (0.82, 0.18),
    2: (0.76, 0.24),
    3: (0.74, 0.22),
    11: (0.72, 0.26),
    8: (0.71, 0.26),
    10: (0.67, 0.27),
    5: (0.66, 0.25),
    12: (0.65, 0.22),
    7: (0.59, 0.27),
    1: (0.58, 0.25),
    4: (0.45, 0.31),
}
TABLE_3 = {PARAMETERS[number - 1]: row for number, row in _TABLE_3.items()}
TABLE_2_LEVEL = 0.8
# The good classifiers of patients 1 and 2: above 0.8 in Table 2, and above 0.5 in the text.
TABLE_2_LISTS = ({3, 9}, {5, 8, 9, 11, 12})
TEXT_LISTS = ({3, 8}, {5, 7, 8, 10, 11})
# Minutes before the onset for each of the eight patients, the ten being a least value; and after.
MINUTES_BEFORE, MINUTES_AFTER = (60, 60, 60, 60, 10, 10, 10, 10), 2
