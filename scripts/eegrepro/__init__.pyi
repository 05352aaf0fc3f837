from . import dsp as dsp
from .errors import InputError as InputError
from .feature_sets.table import feature_table as feature_table
from .formats.reader import read_recording as read_recording
from .recording import Event as Event
from .recording import Recording as Recording
from .steps.load_dataset import LoadedDataset as LoadedDataset
from .steps.load_dataset import load_dataset as load_dataset
