"""What `kvn resources` finds, as typed objects and as the mapping that `price_case` returns."""

from typing import Any, NamedTuple

from kvn_plasma.accuracy.verdict import Verdict
from kvn_plasma.pricing.end_to_end import EndToEnd
from kvn_plasma.pricing.free_oracles import Resources

#: What the counts with free oracles leave out.
LEFT_OUT = "state preparation, the oracles' own gates, work qubits and the shots of a readout"


class Needs(NamedTuple):
    """The lowest order and Λ with which a circuit meets the error that was asked for."""

    order: int
    rescale: float
    #: The run time with them, or None if they have no circuit.
    seconds: float | None
    #: The `dt` and `steps` that keep the end time, if the new settings would move it.
    time: dict[str, float] | None

    def as_mapping(self) -> dict[str, Any]:
        """Give the released keys, without those that are None."""
        return {key: value for key, value in self._asdict().items() if value is not None}


class JudgedPrice(NamedTuple):
    """The price of one number, with the error of the circuit that was priced."""

    price: EndToEnd
    #: The number in words.
    reads: str
    order: int
    rescale: float
    #: The algorithm's error, and the size of any observable.
    verdict: Verdict
    #: Whether that error is within the target, or None if that cannot be told.
    met: bool | None
    #: Better settings: to meet the target, or to meet it more cheaply than `rescale: auto` does.
    needs: Needs | None

    def as_mapping(self) -> dict[str, Any]:
        """Give the released keys, in which the algorithm's error is `truncation_error`."""
        return self.price._asdict() | {
            "reads": self.reads,
            "size": self.verdict.size,
            "order": self.order,
            "rescale": self.rescale,
            "truncation_error": self.verdict.value,
            "truncation_kind": self.verdict.kind,
            "met": self.met,
            "needs": self.needs.as_mapping() if self.needs else None,
        }


class PriceReport(NamedTuple):
    """Both prices of a case. Either may be missing, and then has its reason."""

    title: str
    #: The time that the state is evolved for.
    time: float
    #: The error that was asked for.
    error: float
    #: The counts with free oracles, under each normalisation.
    resources: list[Resources]
    no_resources: str
    #: The price from end to end.
    end_to_end: JudgedPrice | None
    no_end_to_end: str

    def as_mapping(self) -> dict[str, Any]:
        """Give the released keys, which `--json` prints and docs/quantum.md lists."""
        mapping = {
            "title": self.title,
            "time": self.time,
            "error": self.error,
            "left_out": LEFT_OUT,
            "resources": [row._asdict() for row in self.resources],
            "end_to_end": self.end_to_end.as_mapping() if self.end_to_end else None,
        }
        if self.no_resources:
            mapping["no_resources"] = self.no_resources
        if self.no_end_to_end:
            mapping["no_end_to_end"] = self.no_end_to_end
        return mapping
