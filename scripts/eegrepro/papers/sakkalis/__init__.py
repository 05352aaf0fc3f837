"""Sakkalis et al.: Fourier, wavelet and Kalman-smoothed ARMA biomarkers."""
