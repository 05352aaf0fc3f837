from .arma import arma_smoother as arma_smoother
from .correlation import correlation_integral as correlation_integral
from .embedding import cao as cao
from .moments import hjorth as hjorth
from .morlet import morlet_power as morlet_power
from .ranks import rank_z as rank_z
from .recurrence import recurrence_rate as recurrence_rate
from .wavelets import wavelet_energy as wavelet_energy
