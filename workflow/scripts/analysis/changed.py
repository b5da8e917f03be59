"""Makes a variant of a case."""

import json

from kvn_plasma.case.advice import Keys
from kvn_plasma.case.load import resolve
from kvn_plasma.case.model import Case
from kvn_plasma.case.overrides import merge


def changed(case: Case, keys: Keys) -> Case:
    """Override some `keys` of a case, and check the result as a case file would be checked."""
    return resolve(merge(json.loads(case.to_json()), keys))
