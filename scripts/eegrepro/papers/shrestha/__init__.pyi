from .method import band_energies as band_energies
from .method import find_bursts as find_bursts
