"""What was found, and what it rests on, in sentences built from the tables."""

from eegrepro.study.results import Results


def found(results: Results) -> str:
    if results["distributions"].group.nunique() < 2 or results["best"].empty:
        untested = "These data cannot set patients against controls, so they test no claim."
        return " ".join([untested, *_accidents(results)[-1:]])
    best = results["best"]
    condition = best.condition[0]
    best = best[best.condition == condition].set_index("method")
    where = "" if condition == "all" else f" ({condition})"
    sentence = (
        f"ARMA's best channel and band tell patients from controls{where} with an accuracy of "
        f"{best.accuracy['arma']:.2f}, or {best.nested_accuracy['arma']:.2f} when chosen inside "
        f"the cross-validation; Fourier power's give {best.accuracy['ft']:.2f} and "
        f"{best.nested_accuracy['ft']:.2f}."
    )
    claim = results["claims"].set_index("claim").loc["arma_best"]
    if claim.verdict == "not tested":
        reason = claim.note.partition(". ")[0].removesuffix(".")
        return f"{sentence} The claim of 100% is not tested: {reason[0].lower()}{reason[1:]}."
    return f"{sentence} The claim of 100% is {claim.verdict}."


def rests_on(results: Results) -> str:
    sentences = _accidents(results)
    if confounds := [row for key, row in results.controls.items() if key.startswith("confound:")]:
        row = max(confounds, key=lambda row: row.ours)
        sentences.insert(
            0,
            f"With no EEG, the {row.control} tells patients from controls with a balanced accuracy "
            f"of {row.ours:.2f}, against ARMA's {row.reference:.2f}.",
        )
    return " ".join(sentences[:2]) or "These data allow none of the controls on noise."


def _accidents(results: Results) -> list[str]:
    rows = results.controls
    return [
        f"If half of the healthy people get {rows[key].control}, ARMA's mean accuracy between the "
        f"halves is {rows[key].ours:.2f}, and Fourier power's {rows[f'{key}:ft'].ours:.2f}."
        for key in ("noise", "lowpass")
        if key in rows
    ]
