from .method import Search as Search
from .method import classifier as classifier
from .method import z_scores as z_scores
