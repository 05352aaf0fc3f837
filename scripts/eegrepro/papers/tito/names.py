"""The names that the tables use. They stand apart, so that drawing needs no scikit-learn."""

# The paper's parameters F1 to F12, in its order.
PARAMETERS = (
    *("activity", "mobility", "complexity"),
    *("autocorrelation mean", "autocorrelation SD", "correlation integral"),
    *("delta power", "theta power", "alpha power", "beta I power", "beta II power", "gamma power"),
)
AUTOCORRELATION_MEAN, AUTOCORRELATION_SD = "autocorrelation mean", "autocorrelation SD"
ACTIVITY, INTEGRAL, ALPHA = "activity", "correlation integral", "alpha power"
# The two readings of the paper's "accuracy", by their names in the config and in words.
MEASURES = {"accuracy": "plain accuracy", "balanced": "balanced accuracy"}

# The detectors that we add.
COMBINATION = "correlation integral with alpha power"
BEST_ON_REFERENCE = "best on the reference files"
BEST_ON_TEST = "best on the test files (leaks)"
NO_ALARM = "never an alarm"
BEST_CONSTANT = "the best constant answer"
# The paper numbers its classifiers 1 to 12. Two of ours are learned as they are, and follow them.
CLASSIFIER_NUMBER = {
    name: number for number, name in enumerate((*PARAMETERS, COMBINATION, BEST_ON_REFERENCE), 1)
}
