from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.toy import method


def check_recording(recording, params):
    if recording.window(0, params["seconds"]) is None:
        raise InputError(f"does not start with {params['seconds']:g} unbroken seconds")
    return Features({})


def extract(recording, params):
    check_recording(recording, params)
    signals = recording.window(0, params["seconds"])
    return Features({"sd": method.amplitude(signals, recording.rate, seconds=params["seconds"])})
