"""Channel names in one spelling, and what kind of montage they make up."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

_ROWS = "NFP|AFP|AFF|FFT|FFC|FTT|FCC|TTP|CCP|TPP|CPP|PPO|POO|OI|FP|AF|FT|FC|TP|CP|PO|SP|[FCTPOIN]"
_ELECTRODE = re.compile(rf"({_ROWS})(Z|([1-9]|10)H?)", re.I)  # The 10-5 system.
_PREFIX = re.compile(rf"^((EEG|POL|RAW)[\s_:.-]+(?=\D)|EEG(?={_ELECTRODE.pattern}))", re.I)
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
ZERO_FOR_O = {"01": "O1", "02": "O2"}
_EAR = re.compile(r"[AM][12]", re.I)
_REFERENCE = re.compile(r"REF\d?|LE|AR|AVG?|CAR|CS2|([AM][12]\+?){1,2}", re.I)
_CONTACT = re.compile(r"([A-Z]+'?)(\d+)", re.I)
# `LA 01`, `LA_1` and `LA-1` are contacts, where `EEG 001` and `Channel 1` only count channels.
_SPACED_CONTACT = re.compile(
    r"(?<![A-Z\d])(?!(?:[EM]EG|CH(?:AN(?:NEL)?)?|COLUMN)[\s_.-])([A-Z]+'?)[\s_.-]+(?=\d)", re.I
)
_AUXILIARY_INPUTS = {"DC", "AUX", "EXG", "EMG", "EOG", "ECG", "EKG", "MISC"}


class Lead(NamedTuple):
    """A channel's name, and the two sites whose difference it is. The reference may be unstated."""

    name: str
    site: str
    reference: str = ""

    @property
    def is_scalp(self) -> bool:
        sites = self.name.split("-")
        electrodes = sum(map(is_electrode, sites))
        return electrodes > 0 and electrodes + sum(map(_is_ear, sites)) == len(sites)


class Montage(NamedTuple):
    leads: list[Lead]
    is_scalp: bool
    is_intracranial: bool
    contacts: set[str]  # In upper case.


def is_electrode(name: str) -> bool:
    return bool(_ELECTRODE.fullmatch(name))


def normalise(label: str, modernise: bool = True) -> str:
    """`EEG FP1-Ref` is Fp1, `Fc5.` is FC5, `T3` is T7 and `FP1-F7` is Fp1-F7."""
    return _scalp_lead(label, _sites(label), modernise).name


def find_channel(wanted: str, names: Sequence[str]) -> int | None:
    """Where a channel, in any spelling, stands among a recording's names."""
    keys = [name.casefold() for name in names]
    spellings = (wanted.strip(), normalise(wanted, modernise=False), normalise(wanted))
    found = [keys.index(s.casefold()) for s in spellings if s.casefold() in keys]
    if found:
        return found[0]
    alike = [index for index, name in enumerate(names) if contact_key(name) == contact_key(wanted)]
    return alike[0] if len({names[index] for index in alike}) == 1 else None


def contact_key(label: str) -> str:
    """One spelling of a contact, however it is spaced or padded: `POL LA 01-Ref` is la1."""
    return re.sub(r"(?<=[a-z'])[\s_.-]*0*(?=\d)", "", _without_ref(label).casefold())


def montage(labels: Sequence[str], is_typed_intracranial: bool = False) -> Montage:
    """Read the labels together: alone, T3 could be a contact and the G2 of Fp1-G2 anything."""
    sites = [_sites(label) for label in labels]
    closed_up = [_sites(_SPACED_CONTACT.sub(r"\1", _bare(label))) for label in labels]
    on_shafts = shaft_contacts({site.upper() for each in closed_up for site in each})
    is_spaced = [
        a != b and b[0].upper() in on_shafts for a, b in zip(sites, closed_up, strict=True)
    ]
    sites = [b if spaced else a for a, b, spaced in zip(sites, closed_up, is_spaced, strict=True)]
    everywhere = {site.upper() for each in sites for site in each}
    contacts = shaft_contacts(everywhere)
    electrodes = set(filter(is_electrode, everywhere))
    # A row of the 10-10 system, F1 to F8, counts up as a shaft does, but never comes alone.
    surely_scalp = electrodes - contacts
    is_intracranial = (
        is_typed_intracranial
        or (bool(contacts) and len(surely_scalp) < 2)
        or (len(contacts) > 2 * len(surely_scalp) and not any("Z" in e for e in electrodes))
        or len(contacts - electrodes) > max(8, 2 * len(surely_scalp))
    )
    if len(surely_scalp) > 1 and "03" not in everywhere:
        sites = [[ZERO_FOR_O.get(site, site) for site in each] for each in sites]
    common = _common_references(sites)
    has_ear_chain = any(len(s) == 2 and _is_ear(s[0]) and is_electrode(s[1]) for s in sites)
    # Where T3 stands beside T7 they are two contacts, as on an intracranial strip.
    modernise = not is_intracranial and not {"T3", "T4", "T5", "T6", "T7"} <= everywhere
    leads = []
    for label, each, spaced in zip(labels, sites, is_spaced, strict=True):
        if spaced:
            leads.append(Lead(_without_ref(label), each[0], "".join(each[1:2]).upper()))
        elif len(each) == 2 and each[1].upper() in common and _is_site(each[0]):
            site = each[0] if each[0].upper() in contacts else normalise(each[0], modernise)
            leads.append(Lead(site, site, each[1].upper()))
        elif is_intracranial and each[0].upper() in contacts:
            leads.append(_contact_lead(label, each, contacts))
        else:
            leads.append(_scalp_lead(label, each, modernise, has_ear_chain))
    has_reference = any(lead.is_scalp and lead.reference for lead in leads)
    is_scalp = not is_intracranial and (len(electrodes) > 1 or has_reference)
    is_scalp = is_scalp and any(lead.is_scalp for lead in leads)
    return Montage(leads, is_scalp, is_intracranial, contacts)


def shaft_contacts(names: set[str]) -> set[str]:
    """The names that count up under one prefix, as the contacts of a shaft, strip or grid do."""
    shafts: dict[str, dict[int, str]] = {}
    for name in names:
        if (match := _CONTACT.fullmatch(name)) and match[1].upper() not in _AUXILIARY_INPUTS:
            shafts.setdefault(match[1], {})[int(match[2])] = name
    return {
        name
        for shaft in shafts.values()
        # T3 to T6 are four in a row on any scalp.
        if {1, 2, 3, 4} <= shaft.keys() or any({*range(n, n + 5)} <= shaft.keys() for n in shaft)
        for name in shaft.values()
    }


def _bare(label: str) -> str:
    return _PREFIX.sub("", label.strip()).rstrip(". ")


def _without_ref(label: str) -> str:
    return re.sub(r"\s*[-_:]\s*REF\d?$", "", _bare(label), flags=re.I)


def _sites(label: str) -> list[str]:
    sites = re.split(r"\s*[-–:_]\s*", _bare(label))
    if len(sites) == 1 and is_electrode((spaced := re.split(r"[\s/]+", sites[0]))[0]):
        sites = spaced
    if len(sites) == 3 and all(map(_is_ear, sites[1:])):  # Linked ears.
        return [sites[0], sites[1] + sites[2]]
    if len(sites) == 3 and sites[2].isdigit():  # T8-P8-1: a duplicate that a tool has numbered.
        sites.pop()
    return sites


def _is_ear(name: str) -> bool:
    return bool(_EAR.fullmatch(name))


def _is_site(name: str) -> bool:
    return is_electrode(name) or bool(_CONTACT.fullmatch(name))


def _common_references(sites: list[list[str]]) -> set[str]:
    """Endings, not known as references, that many channels share and that tell none apart."""
    pairs = [(s[0].upper(), s[1].upper()) for s in sites if len(s) == 2 and _is_site(s[0])]
    uses = Counter(each[0].upper() for each in sites)
    common = set()
    for ending, count in Counter(ending for _, ending in pairs).items():
        own = [site for site, other in pairs if other == ending]
        is_shared = count > max(1, len(pairs) / 3) or (len(pairs) == 1 and is_electrode(own[0]))
        is_known = is_electrode(ending) or _REFERENCE.fullmatch(ending)
        if is_shared and not is_known and sum(uses[site] == 1 for site in own) > count / 2:
            common.add(ending)
    return common


def _contact_lead(label: str, sites: list[str], contacts: set[str]) -> Lead:
    if len(sites) != 2:
        return Lead(_without_ref(label), _without_ref(label))
    is_referential = _REFERENCE.fullmatch(sites[1]) and sites[1].upper() not in contacts
    return Lead(sites[0] if is_referential else _bare(label), sites[0], sites[1].upper())


def _scalp_lead(label: str, sites: list[str], modernise: bool, ear_chain: bool = False) -> Lead:
    spelt = [site.upper().replace("Z", "z").replace("FP", "Fp").replace("H", "h") for site in sites]
    if modernise:
        spelt = [_OLD_NAMES.get(site, site) for site in spelt]
    if len(sites) == 1 and is_electrode(sites[0]):
        return Lead(spelt[0], spelt[0])
    if len(sites) == 2:
        is_ear_lead = any(map(_is_ear, sites)) and any(map(is_electrode, sites))
        if all(map(is_electrode, sites)) or (is_ear_lead and (ear_chain or _is_ear(sites[0]))):
            return Lead("-".join(spelt), *spelt)
        if is_electrode(sites[0]) and _REFERENCE.fullmatch(sites[1]):
            return Lead(spelt[0], spelt[0], sites[1].upper())
        if all(map(_is_site, sites)):
            return Lead(_without_ref(label), *sites)
    name = _without_ref(label)
    return Lead(name, name, "REF" if name != _bare(label) else "")
