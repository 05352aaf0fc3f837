from .method import biomarkers as biomarkers
from .method import classifier as classifier
