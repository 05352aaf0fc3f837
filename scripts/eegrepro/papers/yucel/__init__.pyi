from .method import RecurrenceFeatures as RecurrenceFeatures
from .method import classifier as classifier
