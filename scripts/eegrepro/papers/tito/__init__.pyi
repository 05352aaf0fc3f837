from .method import ThresholdClassifier as ThresholdClassifier
from .method import parameter_table as parameter_table
